import type { Region } from '../spectro/detector/layout.js';
import { Refusal } from '../spectro/verdict.js';
import { type HeaderValues, numberOf, textOf } from './header-values.js';

/** First and last pixel, counted from 1, or undefined for `*`. */
export type Range = [number, number] | undefined;
export type Section = [x: Range, y: Range];

/** Reads `[a:b, c:d]`, where a limit is whole-number arithmetic on keywords, with dots for the spaces in their names. */
function parseSection(text: string, valueOf: (keyword: string) => number): Section {
  const tokens = text.match(/[a-z][\w.]*|\d+|\S/gi) ?? [];
  let at = 0;
  const take = (token: string) => tokens[at] === token && ++at > 0;
  const fail = (): never => {
    throw new SyntaxError(`"${text}" is not a section such as [1:100,1:50]`);
  };
  const expect = (token: string) => take(token) || fail();

  function factor(): number {
    if (take('-')) return -factor();
    if (take('(')) {
      const value = sum();
      expect(')');
      return value;
    }
    const token = tokens[at++] ?? '';
    if (/^\d/.test(token)) return Number(token);
    return /^[a-z]/i.test(token) ? valueOf(token.replaceAll('.', ' ')) : fail();
  }
  function product(): number {
    for (let value = factor(); ;) {
      if (take('*')) value *= factor();
      else if (take('/')) value = Math.floor(value / factor());
      else return value;
    }
  }
  function sum(): number {
    for (let value = product(); ;) {
      if (take('+')) value += product();
      else if (take('-')) value -= product();
      else return value;
    }
  }
  function range(end: string): Range {
    let limits: Range;
    if (!take('*')) {
      const first = sum();
      expect(':');
      limits = [Math.floor(first), Math.floor(sum())];
    }
    expect(end);
    return limits;
  }

  expect('[');
  const section: Section = [range(','), range(']')];
  return at === tokens.length ? section : fail();
}

/** Why a profile's section can never be read, if so. */
export function sectionProblem(text: string): string | undefined {
  try {
    if (/[[\]:,]/.test(text)) parseSection(text, () => 1);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

/** The section that a keyword such as BIASSEC holds. A start above its end marks a flip. */
export function headerSection(header: HeaderValues, keyword: string): [[number, number], [number, number]] | undefined {
  const match = /^\[(\d+):(\d+),(\d+):(\d+)\]/.exec(textOf(header, keyword)?.replaceAll(' ', '') ?? '');
  if (!match) return undefined;
  const [x0, x1, y0, y1] = match.slice(1).map(Number);
  return Math.min(x0, x1, y0, y1) < 1
    ? undefined
    : [
        [x0, x1],
        [y0, y1],
      ];
}

export function rising(section: Section): Section {
  return section.map((range) => range && [Math.min(...range), Math.max(...range)]) as Section;
}

/** A profile's section for one header. Throws a `Refusal` when the header lacks what it needs. */
export function profileSection(header: HeaderValues, text: string): Section {
  const lacks = (keyword: string): never => {
    const advice = 'Check that the profile is meant for this frame.';
    throw new Refusal('missing-keyword', `The profile needs a usable ${keyword} in the header. ${advice}`);
  };
  if (!text.startsWith('[')) return rising(headerSection(header, text) ?? lacks(text));
  return parseSection(text, (keyword) => numberOf(header, keyword) ?? lacks(keyword));
}

/** Counts from 0. An axis given as `*` is that of `whole`. */
export function regionOf([x, y]: Section, whole: Region): Region {
  return {
    x0: x ? x[0] - 1 : whole.x0,
    x1: x ? x[1] : whole.x1,
    y0: y ? y[0] - 1 : whole.y0,
    y1: y ? y[1] : whole.y1,
  };
}

export function intersection(a: Region, b: Region): Region | undefined {
  const [x0, x1, y0, y1] = [Math.max(a.x0, b.x0), Math.min(a.x1, b.x1), Math.max(a.y0, b.y0), Math.min(a.y1, b.y1)];
  return x1 > x0 && y1 > y0 ? { x0, x1, y0, y1 } : undefined;
}
