/** The cells of the rectangle that a worksheet's XML spans. The workbook reader fills all of it, used or not. */
export function spannedCells(xml: Buffer): number {
  const text = xml.toString('latin1');
  let [rows, columns, cellsInRow, rowCount] = [0, 0, 0, 0];
  for (const [, tag, attributes] of text.matchAll(/<(?:\w{1,20}:)?(row|c)(?=[\s/>])([^<>]*)/g)) {
    const address = /\sr\s*=\s*(?:"([^"]*)|'([^']*))/.exec(attributes)?.slice(1).join('') ?? '';
    const match = /^([A-Z]{0,3})(\d*)$/.exec(address);
    if (!match) return Infinity;
    const column = [...match[1]].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
    cellsInRow = tag === 'row' ? 0 : cellsInRow + 1;
    rows = Math.max(rows, Number(match[2]), tag === 'row' ? ++rowCount : 0);
    // A cell that closes at once has only a style.
    if (!attributes.endsWith('/')) columns = Math.max(columns, column, cellsInRow);
  }
  // An empty row costs as much as several cells.
  return rows * Math.max(columns, 8);
}
