import { InputError } from '@stillpoint/gnss';
import { Unpacker } from './containers/unpacker';
import type { ByteSource, ReadOptions, Table } from './contents';
import { LineSplitter } from './text/line-splitter';
import { plainText } from './text/plain-text';

/**
 * Reads one table whose first column is time: CSV, TSV or xlsx, plain or compressed. Rows keep the order of the file.
 * @throws InputError where the source is not exactly one such table, or is damaged
 */
export async function readTable(source: ByteSource, options: ReadOptions = {}): Promise<Table> {
  const { DelimitedParser, findSeparator } = await import('./tables/delimited');
  const { ValueTable } = await import('./tables/value-table');
  const tables: Table[] = [];
  const faults: string[] = [];

  await new Unpacker(source, {
    async file(_, content) {
      const { head, chunks } = await plainText(content);
      const separator = findSeparator(head);
      const rows = new ValueTable(separator);
      const parser = new DelimitedParser(separator, rows);
      const splitter = new LineSplitter(parser);
      for await (const chunk of chunks) splitter.push(chunk);
      splitter.end();
      parser.end();
      tables.push(rows.table(options));
    },
    async workbook(_, bytes) {
      const { readWorkbook } = await import('./tables/workbook');
      const sheets = (await readWorkbook(bytes)).map(({ name, rows }) => {
        const table = new ValueTable();
        for (const row of rows) table.row(row);
        table.end();
        return { name, table };
      });
      const [first, ...others] = sheets.filter(({ table }) => table.hasData);
      const table = (sheets.includes(first) ? first.table : new ValueTable()).table(options);
      if (others.length > 0) table.warnings.push(`only the sheet "${first.name}" was read`);
      tables.push(table);
    },
    skipped: ({ name }, _, reason) => faults.push(`${name}: ${reason}`),
  }).run();

  if (tables.length === 1) return tables[0];
  throw new InputError(tables.length > 1 ? `${source.name} holds ${tables.length} tables: give one.` : `${faults[0]}.`);
}
