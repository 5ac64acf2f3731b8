/** Users' names may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/(?!\n)\p{Cc}/gu, '\uFFFD');

export interface Column {
  title: string;
  align: 'left' | 'right';
}

export function formatTable(columns: readonly Column[], rows: readonly string[][]): string {
  const lines = [columns.map(({ title }) => title), ...rows];
  const widths = columns.map((_, column) => Math.max(...lines.map((cells) => cells[column]?.length ?? 0)));
  const pad = (column: Column, index: number, cell = ''): string =>
    column.align === 'left' ? cell.padEnd(widths[index]) : cell.padStart(widths[index]);
  return lines
    .map((cells) => columns.map((column, index) => pad(column, index, cells[index])).join('  '))
    .map((line) => printable(line.trimEnd()))
    .join('\n');
}
