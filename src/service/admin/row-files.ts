// The rows of a query as gzipped lines of JSON. PostgreSQL writes and reads the JSON, so no value passes through a number.
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline as connect } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import type pg from 'pg';

const FETCHED_ROWS = 500;

/** Needs a transaction. Returns the number of rows. */
export async function writeRows(client: pg.PoolClient, query: string, path: string): Promise<number> {
  let count = 0;
  async function* lines() {
    for (;;) {
      const { rows } = await client.query<{ line: string }>(`FETCH ${FETCHED_ROWS} FROM exported`);
      if (rows.length === 0) return;
      count += rows.length;
      for (const { line } of rows) yield `${line.replaceAll('\n', ' ')}\n`;
    }
  }
  await client.query(`DECLARE exported NO SCROLL CURSOR FOR SELECT row_to_json(r.*)::text AS line FROM (${query}) r`);
  await pipeline(lines, createGzip({ level: 1 }), createWriteStream(path, { mode: 0o600 }));
  await client.query('CLOSE exported');
  return count;
}

export async function* readRows(path: string): AsyncGenerator<string> {
  // A failure of either stream reaches the loop through the last.
  const text = connect(createReadStream(path), createGunzip(), () => undefined).setEncoding('utf8');
  let unfinished = '';
  for await (const chunk of text) {
    const lines = (chunk as string).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() as string;
    yield* lines;
  }
}
