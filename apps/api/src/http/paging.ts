import type { Page, PageQuery } from '@stillpoint/contract';
import { z } from 'zod';
import { invalidField } from './validation';

/** Text from a cursor, fit for a query. */
export const cursorText = z.string().refine((text) => !text.includes('\0'));

/** The sort key of the last row of the page before, or undefined for the first page. */
export function readCursor<Position>({ cursor }: PageQuery, schema: z.ZodType<Position>): Position | undefined {
  if (cursor === undefined) return undefined;
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw invalidField('cursor', 'must be a `nextCursor` from this list');
  }
}

/** @param rows up to one more than the limit, which shows that another page follows */
export function toPage<Row>(rows: Row[], { limit }: PageQuery, positionOf: (row: Row) => unknown): Page<Row> {
  const items = rows.slice(0, limit);
  if (rows.length <= limit) return { items, nextCursor: null };
  return { items, nextCursor: Buffer.from(JSON.stringify(positionOf(items[limit - 1]))).toString('base64url') };
}

export function mapPage<Row, Item>({ items, nextCursor }: Page<Row>, itemOf: (row: Row) => Item): Page<Item> {
  return { items: items.map(itemOf), nextCursor };
}

/** Pages rows whose ids ascend with time. */
export async function newestFirst<Row extends { id: string }>(
  query: PageQuery,
  find: (id: { lt?: string }, order: { orderBy: { id: 'desc' }; take: number }) => Promise<Row[]>,
): Promise<Page<Row>> {
  const rows = await find({ lt: readCursor(query, cursorText) }, { orderBy: { id: 'desc' }, take: query.limit + 1 });
  return toPage(rows, query, ({ id }) => id);
}
