// bzip2 is too slow for the server's own thread, so the blocks of an arriving file are expanded on another.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { BZIP2_MARK_BYTES, type Bzip2Place } from '../formats/compression/bzip2.js';
import type { FitsScanner } from '../formats/fits/scanner.js';
import { entryFile } from '../package-files.js';
import type { BlockAnswer, BlockRequest } from './bzip2-thread.entry.js';

/** Twice what the largest block takes. */
const MOST_PENDING_BYTES = 2 ** 21;
const MARK_SPAN_BYTES = 7;
const MARKS = BZIP2_MARK_BYTES.map((mark) => Buffer.from(mark));

let thread: Worker | undefined;
let lastTurn: Promise<unknown> = Promise.resolve();

async function ask(request: BlockRequest): Promise<BlockAnswer> {
  thread ??= new Worker(entryFile('bzip2-thread'), { execArgv: [] }).on('error', () => (thread = undefined));
  thread.ref();
  thread.postMessage(request);
  const [answer] = (await once(thread, 'message')) as [BlockAnswer];
  thread.unref();
  return answer;
}

function askInTurn(request: BlockRequest): Promise<BlockAnswer> {
  const answer = lastTurn.then(() => ask(request));
  lastTurn = answer.catch(() => undefined);
  return answer;
}

export function bzip2Feed(scanner: Pick<FitsScanner, 'push'>): { push(chunk: Uint8Array): Promise<void> } {
  let pending = Buffer.alloc(0);
  let place: Bzip2Place = { bit: 0 };
  // Only the mark that follows a block shows it to be whole.
  const hasMarkFrom = (start: number) => MARKS.some((mark) => pending.includes(mark, start));
  return {
    async push(chunk) {
      let unseen = Math.max(0, pending.length - MARK_SPAN_BYTES);
      pending = Buffer.concat([pending, chunk]);
      while (hasMarkFrom(unseen)) {
        const answer = await askInTurn({ bytes: pending, place });
        if (answer.damage) throw new Error(answer.damage);
        pending = pending.subarray(Math.floor(answer.place.bit / 8));
        place = { ...answer.place, bit: answer.place.bit % 8 };
        if (!answer.block) break;
        scanner.push(answer.block);
        unseen = MARK_SPAN_BYTES;
      }
      if (pending.length > MOST_PENDING_BYTES) throw new Error('A bzip2 block has no end.');
    },
  };
}
