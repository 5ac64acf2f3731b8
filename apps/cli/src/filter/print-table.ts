import type { Table } from '@stillpoint/formats';
import { stringify } from 'csv-stringify/sync';
import { once } from 'node:events';

const ROWS_PER_WRITE = 10_000;
const PLAIN_NUMBER = /^[+-]?\d*[.,]?\d+(e[+-]?\d+)?$/i;
const CSV_OPTIONS = {
  escape_formulas: true,
  // A spreadsheet may split at these too.
  quoted_match: /[;\t]/,
  cast: { number: (value: number): string => (Number.isNaN(value) ? '' : String(value)) },
};

/** Passed as a number, a negative time is not taken for a formula. */
const timeCell = (text: string): string | number =>
  /^[+-]|,/.test(text) && PLAIN_NUMBER.test(text) ? Number(text.replace(',', '.')) : text;

async function print(rows: (string | number | undefined)[][]): Promise<void> {
  if (!process.stdout.write(stringify(rows, CSV_OPTIONS))) await once(process.stdout, 'drain');
}

/** As CSV, in which no text can run as a spreadsheet formula. */
export async function printTable({ timeName, timeTexts, columns }: Table): Promise<void> {
  await print([[timeName, ...columns.map(({ name }) => name)]]);
  for (let start = 0; start < timeTexts.length; start += ROWS_PER_WRITE) {
    await print(
      timeTexts
        .slice(start, start + ROWS_PER_WRITE)
        .map((text, offset) => [
          timeCell(text),
          ...columns.map(({ texts, values }) => (texts ?? values)[start + offset]),
        ]),
    );
  }
}
