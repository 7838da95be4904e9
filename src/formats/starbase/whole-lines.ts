import { utf16Encoding } from '../text.js';
import { ByteSink } from './byte-sink.js';
import { StarbaseError } from './layout.js';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

export const MOST_LINE_BYTES = 16 << 20;
const [LF, CR] = [10, 13];
const PIECE_BYTES = 1 << 16;

/** UTF-16 becomes UTF-8, and a byte-order mark goes. */
async function* withoutMark(chunks: Chunks): AsyncGenerator<Uint8Array> {
  let start: ByteSink | undefined = new ByteSink();
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (let chunk of chunks) {
    if (start) {
      start.add(chunk);
      if (start.length < 3) continue;
      [chunk, start] = [start.take(), undefined];
      const encoding = utf16Encoding(chunk);
      if (encoding) decoder = new TextDecoder(encoding);
      else if (chunk[0] === 0xef && chunk[1] === 0xbb && chunk[2] === 0xbf) chunk = chunk.subarray(3);
    }
    if (decoder) chunk = new TextEncoder().encode(decoder.decode(chunk, { stream: true }));
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield chunk.subarray(at, at + PIECE_BYTES);
  }
  if (start) yield start.take();
}

/** Runs of whole lines that each end in a line feed, whatever the input's line ends. Each is valid until the next. */
export async function* wholeLines(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const held = new ByteSink();
  let previous = 0;
  for await (const chunk of withoutMark(chunks)) {
    const start = held.length;
    if (previous !== CR && !chunk.includes(CR)) held.add(chunk);
    else {
      const bytes = held.reserve(chunk.length);
      let length = start;
      for (let i = 0; i < chunk.length; previous = chunk[i++]) {
        if (chunk[i] !== LF || previous !== CR) bytes[length++] = chunk[i] === CR ? LF : chunk[i];
      }
      held.length = length;
    }
    const last = held.bytes.subarray(start, held.length).lastIndexOf(LF);
    if (last >= 0) {
      const end = start + last + 1;
      yield held.bytes.subarray(0, end);
      held.bytes.copyWithin(0, end, held.length);
      held.length -= end;
    } else if (held.length > MOST_LINE_BYTES) throw new StarbaseError('A line is longer than the limit of 16 MiB.');
  }
  if (held.length === 0) return;
  held.addText('\n');
  yield held.take();
}
