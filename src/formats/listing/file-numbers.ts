/** The first and last of some file numbers, which count from 1. */
export type FileRange = readonly [first: number, last: number];

/** Reads a list such as `1-100,234,400..600`. */
export function parseFileNumbers(text: string): FileRange[] {
  return text.split(',').map((part) => {
    const [, first, last = first] = /^\s*(\d{1,9})\s*(?:(?:[-–]|\.\.)\s*(\d{1,9})\s*)?$/.exec(part) ?? [];
    if (Number(first) >= 1 && Number(last) >= Number(first)) return [Number(first), Number(last)];
    throw new RangeError(
      `${JSON.stringify(part.trim())} is neither a file number nor a rising range. Files count from 1, as in 1-100,234,400..600.`,
    );
  });
}

export const isChosen = (number: number, ranges?: readonly FileRange[]): boolean =>
  ranges?.some(([first, last]) => number >= first && number <= last) ?? true;

/** The parts of the ranges that none of the numbers fills, written as `parseFileNumbers` reads them. */
export function missingNumbers(ranges: readonly FileRange[], numbers: readonly number[]): string {
  const sorted = numbers.toSorted((a, b) => a - b);
  const gaps = ranges.flatMap(([first, last]) => {
    const posts = [first - 1, ...sorted.filter((number) => number >= first && number <= last), last + 1];
    return posts.slice(1).map((post, i) => [posts[i] + 1, post - 1]);
  });
  return gaps.flatMap(([from, to]) => (from > to ? [] : from === to ? `${from}` : `${from}-${to}`)).join(',');
}
