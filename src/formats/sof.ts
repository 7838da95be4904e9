import { decodeText } from './text.js';

export interface SofEntry {
  /** As written: variables and relative paths are the caller's to resolve. */
  path: string;
  /** In upper case. */
  tag: string;
  /** Counted from 1. */
  line: number;
}

export class SofError extends Error {
  override readonly name = 'SofError';
}

const TAG = /^[A-Za-z][\w-]*$/;
const FRAME_GROUP = /^(RAW|CALIB|PRODUCT)$/i;

/** In `night #2/a.fits` the # is part of a path. */
const startsComment = (word: string, previous: string) =>
  word.startsWith('#') && (!/[/\\.]/.test(word) || /^[A-Z][A-Z\d_]+$/.test(previous));

function parseEntry(text: string, line: number): SofEntry {
  const quoted = /^(["'])(.+?)\1(?=\s|$)/.exec(text);
  const words = [...text.matchAll(/\S+/g)].filter((word) => !quoted || word.index > quoted[0].length);
  const pathWords = quoted ? 0 : 1;
  const comment = words.findIndex(([word], i) => startsComment(word, i > pathWords ? words[i - 1][0] : ''));
  if (comment >= pathWords) words.length = comment;
  if (words.length > pathWords + 1 && FRAME_GROUP.test(words[words.length - 1][0])) words.pop();
  const tag = words.length > pathWords ? words.pop() : undefined;
  if (!tag || !TAG.test(tag[0]) || (quoted && words.length > 0)) {
    throw new SofError(
      `Line ${line} of the SOF is not a path followed by a tag: ${JSON.stringify(text.slice(0, 200))}`,
    );
  }
  return { path: quoted ? quoted[2] : text.slice(0, tag.index).trimEnd(), tag: tag[0].toUpperCase(), line };
}

/** Reads a set of frames: lines of `path TAG [RAW|CALIB]`, with `#` comments. */
export function parseSof(bytes: Uint8Array): SofEntry[] {
  return decodeText(bytes)
    .split('\n')
    .flatMap((line, index) => {
      const text = line.trim();
      return text === '' || text.startsWith('#') ? [] : [parseEntry(text, index + 1)];
    });
}
