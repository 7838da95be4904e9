import { decodeLatin1 } from '../latin1.js';
import { ByteSink } from './byte-sink.js';
import { type ColumnCall, needsWidths, parseColumnCall } from './column-call.js';
import type { Widths } from './justify.js';
import { namesOver, NO_DASHLINE, StarbaseError } from './layout.js';
import { BATCH_BYTES, RowWriter } from './row-writer.js';
import { startTable } from './start-table.js';
import { type Chunks, MOST_LINE_BYTES, wholeLines } from './whole-lines.js';

const [LF, FORM_FEED] = [10, 12];

/** One pass over every table of the input. `widths` has an entry for each table. */
async function* pass(
  chunks: Chunks,
  call: ColumnCall,
  widths: Widths[][],
  isMeasuring: boolean,
): AsyncGenerator<Uint8Array> {
  const sink = new ByteSink();
  let rows: RowWriter | undefined;
  let held: string[] = [];
  let [line, heldBytes, tables, printed] = [0, 0, 0, 0];
  const noTable = () =>
    new StarbaseError(
      `${line === 0 ? 'The input is empty' : `No table starts from line ${line - held.length + 1}`}. ${NO_DASHLINE}`,
    );

  const readHeaderLine = (text: string) => {
    line++;
    if (text === '\f') return;
    const names = namesOver(held.at(-1), text);
    if (!names) {
      held.push(text.replace(/^\f/, ''));
      if ((heldBytes += text.length + 16) > MOST_LINE_BYTES) throw noTable();
      return;
    }
    const header = { preamble: held.slice(0, -1), headline: held[held.length - 1], dashline: text, names };
    const { lines, plan } = startTable(call, header, { widths: (widths[tables++] ??= []), isMeasuring });
    if (lines && printed++ > 0 && lines.length > 0) sink.addText('\f\n');
    for (const each of lines ?? []) sink.addText(`${each}\n`);
    [rows, held, heldBytes] = [new RowWriter(plan, sink, line), [], 0];
  };

  for await (const bytes of wholeLines(chunks)) {
    for (let at = 0; at < bytes.length;) {
      if (rows && bytes[at] === FORM_FEED) [line, rows] = [rows.line, undefined];
      if (rows) at = rows.write(bytes, at);
      else {
        const end = bytes.indexOf(LF, at);
        readHeaderLine(decodeLatin1(bytes.subarray(at, end)));
        at = end + 1;
      }
      if (sink.length >= BATCH_BYTES) yield sink.take();
    }
    if (sink.length > 0) yield sink.take();
  }
  if (tables === 0 || held.some((text) => text.trim() !== '')) throw noTable();
  if (printed === 0) throw new StarbaseError(`No table is named ${call.tables}.`);
}

/**
 * The output of `column`, piece by piece, in memory that does not grow with the rows. A piece is valid until the next
 * is asked for. `open` gives the input from its start, and is called twice where `needsWidths(call)`.
 */
export async function* streamColumns(open: () => Chunks, call: ColumnCall): AsyncGenerator<Uint8Array> {
  const widths: Widths[][] = [];
  if (needsWidths(call)) {
    const measuring = pass(open(), call, widths, true);
    while (!(await measuring.next()).done);
  }
  yield* pass(open(), call, widths, false);
}

export interface ProjectOptions {
  /** Behave as `justify`. */
  justify?: boolean;
  /** A larger output is an error. */
  mostBytes?: number;
}

/** What `column` prints for a starbase file, given the words of its command line. */
export async function projectColumns(
  bytes: Uint8Array,
  words: readonly string[],
  { justify, mostBytes = 2 ** 29 }: ProjectOptions = {},
): Promise<Uint8Array> {
  const output = new ByteSink();
  for await (const piece of streamColumns(() => [bytes], parseColumnCall(words, { justify }))) {
    if (output.length + piece.length > mostBytes)
      throw new StarbaseError(`The output passes the limit of ${mostBytes} bytes.`);
    output.add(piece);
  }
  return output.take().slice();
}
