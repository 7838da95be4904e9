import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { FitsScanner } from '../formats/fits/scanner.js';
import { startsAsFits } from '../formats/fits/structure.js';
import { checkLimit, type Limits, resolveLimits } from '../formats/limits.js';

const STEP_BYTES = 2 ** 20;
/** A smaller file costs too little to be worth reading twice. */
const SCAN_FROM_BYTES = 128 * 2 ** 20;
/** The most that one read takes is a byte short of 2 GiB. */
const MOST_READ_BYTES = 2 ** 30;

function scan(file: number, limits: Limits): void {
  const scanner = new FitsScanner(limits);
  const step = new Uint8Array(STEP_BYTES);
  for (let at = 0, count; (count = readSync(file, step, 0, step.length, at)) > 0; at += count) {
    if (at === 0 && !startsAsFits(step)) return;
    scanner.push(step.subarray(0, count));
  }
}

/** The bytes of a file as stored. A large one that is past a limit is refused before memory is taken for it. */
export function readWithinLimits(path: string): Buffer {
  const limits = resolveLimits();
  const file = openSync(path, 'r');
  try {
    const { size } = fstatSync(file);
    checkLimit(size, limits.fileBytes, 'bytes');
    if (size >= SCAN_FROM_BYTES) scan(file, limits);
    const bytes = Buffer.allocUnsafeSlow(size);
    let at = 0;
    for (let count = 1; at < size && count > 0; at += count) {
      count = readSync(file, bytes, at, Math.min(size - at, MOST_READ_BYTES), at);
    }
    return bytes.subarray(0, at);
  } finally {
    closeSync(file);
  }
}
