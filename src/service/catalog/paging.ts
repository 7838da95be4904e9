import { Rejection } from '../errors.js';

export const DEFAULT_PAGE_SIZE = 100;

export interface PageRequest {
  limit?: number;
  cursor?: string;
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

interface PageQuery {
  where: { seq?: { lt: bigint } };
  orderBy: { seq: 'desc' };
  take: number;
}

function readCursor(cursor: string): bigint {
  const text = Buffer.from(cursor, 'base64url').toString();
  if (/^\d{1,18}$/.test(text)) return BigInt(text);
  throw new Rejection('invalid', 'bad-cursor', 'The cursor is not the `next` of an earlier page.');
}

/** Newest first. Rows added meanwhile neither repeat an item nor hide one. */
export async function readPage<Row extends { seq: bigint }, Item>(
  find: (query: PageQuery) => Promise<Row[]>,
  present: (row: Row) => Item,
  { limit = DEFAULT_PAGE_SIZE, cursor }: PageRequest,
): Promise<Page<Item>> {
  const where = cursor === undefined ? {} : { seq: { lt: readCursor(cursor) } };
  const rows = await find({ where, orderBy: { seq: 'desc' }, take: limit + 1 });
  const next = rows.length > limit ? Buffer.from(String(rows[limit - 1].seq)).toString('base64url') : null;
  return { items: rows.slice(0, limit).map(present), next };
}
