import { Rejection } from './errors.js';

const MOST_NAME_BYTES = 255;

/** The name under which a frame is known: without folders or control characters, and otherwise as given. */
export function frameName(given: string): string {
  const name = given.replace(/^.*[/\\]/s, '').replace(/[\p{Cc}\p{Cs}]/gu, '_');
  if (/^\.{0,2}$/.test(name) || Buffer.byteLength(name) > MOST_NAME_BYTES) {
    const shown = JSON.stringify(given.slice(0, 80));
    throw new Rejection('invalid', 'bad-name', `${shown} is not a file name of 1 to ${MOST_NAME_BYTES} bytes.`);
  }
  return name;
}

/** Products of different frames can share a name, so a download carries the start of its hash before the suffix. */
export function downloadName({ name, sha256 }: { name: string; sha256: string }): string {
  return name.replace(/(\.[a-z]+){0,2}$/, (suffix) => `-${sha256.slice(0, 8)}${suffix}`);
}
