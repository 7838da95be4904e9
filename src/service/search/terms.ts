// All that a frame can be found by becomes a set of numbers under one inverted index.
// They are stored: a change here needs a migration that empties FrameIndex, which is then filled at start.
import { type HeaderValues, parseNumber } from '../../instruments/header-values.js';
import { cellsOfPoint } from './sky-cells.js';

/** The sizes of the runs of `seq` that a search can keep to. */
export const BLOCKS = [512, 16_384];

export interface Searchable {
  projectId: string;
  seq: bigint;
  kind: string;
  instrument: string | null;
  target: string | null;
  night: string | null;
  ra: number | null;
  dec: number | null;
}

/** 53 bits: among a thousand million terms, a given one has a twin with a chance of 1e-7. */
export function hashTerm(projectId: string, term: string): number {
  const text = `${projectId} ${term}`;
  let low = 0x811c9dc5;
  let high = 0x2545f491;
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca6b);
    high ^= high >>> 13;
    low = (low + high) | 0;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

export const blockTerm = (size: number, block: number): string => `block ${size} ${block}`;
export const cellTerm = (cell: string): string => `cell ${cell}`;

/** Numbers compare by value and text in any letter case. A dot may stand for a space of a HIERARCH keyword. */
export function cardTerm(keyword: string, value: HeaderValues[string]): string {
  const key = keyword
    .toUpperCase()
    .replace(/[.\s]+/g, ' ')
    .trim()
    .replace(/^HIERARCH /, '');
  const text = typeof value === 'boolean' ? (value ? 't' : 'f') : String(value).trim().toLowerCase();
  return `card ${key}=${parseNumber(text) ?? text}`;
}

export function trigramTerms(target: string): string[] {
  const text = target.toLowerCase();
  return Array.from({ length: Math.max(0, text.length - 2) }, (_, i) => `target ${text.slice(i, i + 3)}`);
}

export function exactTerms(of: Partial<Record<'kind' | 'instrument' | 'night', string | null>>): string[] {
  return (['kind', 'instrument', 'night'] as const).flatMap((field) => (of[field] ? `${field} ${of[field]}` : []));
}

export function termsOfFrame(frame: Searchable, header: HeaderValues): number[] {
  const { projectId, seq, target, ra, dec } = frame;
  const terms = [
    ...BLOCKS.map((size) => blockTerm(size, Math.floor(Number(seq) / size))),
    ...exactTerms(frame),
    ...trigramTerms(target ?? ''),
    ...(ra === null || dec === null ? [] : cellsOfPoint(ra, dec).map(cellTerm)),
    ...Object.entries(header).map(([keyword, value]) => cardTerm(keyword, value)),
  ];
  return [...new Set(terms)].map((term) => hashTerm(projectId, term));
}
