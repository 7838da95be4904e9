// As much of PostgreSQL's wire protocol as sharing one session takes. A message is a type letter, a length and a body.

export const QUERY = 'Q';
export const SYNC = 'S';
export const TERMINATE = 'X';
export const NOTIFICATION = 'A';
export const READY = 'Z';

const HEAD_BYTES = 5;
const IDLE = 'I';

function message(type: string, body: string): Buffer {
  const bytes = Buffer.from(`${type}\0\0\0\0${body}`);
  bytes.writeInt32BE(bytes.length - 1, 1);
  return bytes;
}

/** "Authenticated", then "ready for a query". */
export const GREETING = Buffer.concat([message('R', '\0\0\0\0'), message(READY, IDLE)]);
export const ROLLBACK = message(QUERY, 'ROLLBACK\0');

export const typeOf = (bytes: Buffer): string => String.fromCharCode(bytes[0]);
export const bodyOf = (bytes: Buffer): string => bytes.toString('utf8', HEAD_BYTES);

/** Whether a READY message says that no transaction is open. */
export const isIdle = (ready: Buffer): boolean => bodyOf(ready) === IDLE;

export function splitMessages(bytes: Buffer): { messages: Buffer[]; rest: Buffer } {
  const messages: Buffer[] = [];
  let start = 0;
  while (bytes.length - start >= HEAD_BYTES) {
    const end = start + 1 + bytes.readInt32BE(start + 1);
    if (end > bytes.length) break;
    messages.push(bytes.subarray(start, end));
    start = end;
  }
  return { messages, rest: bytes.subarray(start) };
}
