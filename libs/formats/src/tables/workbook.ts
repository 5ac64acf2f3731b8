import readXlsxFile from 'read-excel-file/universal';
import { asDamage } from '../containers/chunks';
import type { Row } from './rows';

export interface Sheet {
  name: string;
  rows: Row[];
}

const FIRST_DATE = Date.UTC(1905, 0, 1);

function dateText(date: Date): string {
  // The library rounds down, which leaves half of all whole seconds a millisecond short.
  const milliseconds = date.getTime() + Number(Math.abs((date.getTime() + 1) % 10) === 0);
  if (!(Math.abs(milliseconds) < 1e14)) return '#NUM!';
  const text = new Date(milliseconds).toISOString().slice(0, -1);
  return milliseconds < FIRST_DATE ? text.slice(-12) : text;
}

function cellText(cell: unknown): string {
  if (typeof cell === 'string') return cell.replace(/\s+/g, ' ').trim();
  if (typeof cell === 'number' || typeof cell === 'boolean') return String(cell);
  return cell ? dateText(cell as Date) : '';
}

/** Every sheet, with its cells as a text table would give them. */
export async function readWorkbook(bytes: Buffer): Promise<Sheet[]> {
  try {
    const sheets = await readXlsxFile(new Blob([bytes as Uint8Array<ArrayBuffer>]));
    return sheets.map(({ sheet, data }) => ({
      name: sheet,
      rows: data
        .map((cells, index) => ({ cells: cells.map(cellText), line: index + 1 }))
        .filter(({ cells }) => cells.some((cell) => cell !== '')),
    }));
  } catch (error) {
    throw asDamage('xlsx', error);
  }
}
