// Expands one bzip2 block for each message. It keeps no state, so all uploads share it.
import { type MessagePort, parentPort } from 'node:worker_threads';
import { bzip2Blocks, type Bzip2Place } from '../formats/compression/bzip2.js';
import { FitsError } from '../formats/fits-error.js';

export interface BlockRequest {
  bytes: Uint8Array;
  place: Bzip2Place;
}

/** Without a block or damage, more bytes are needed. */
export interface BlockAnswer {
  place: Bzip2Place;
  block?: Uint8Array;
  damage?: string;
}

function nextBlock({ bytes, place }: BlockRequest): BlockAnswer {
  try {
    const [block] = bzip2Blocks(bytes, Infinity, place);
    return { place, block };
  } catch (error) {
    return error instanceof FitsError && error.code === 'truncated' ? { place } : { place, damage: String(error) };
  }
}

const port = parentPort as MessagePort;
port.on('message', (request: BlockRequest) => {
  const answer = nextBlock(request);
  port.postMessage(answer, answer.block && [answer.block.buffer as ArrayBuffer]);
});
