import { type Condition, textOf } from '../header-values.js';
import { type FactName, USUAL_KEYWORDS } from '../keywords.js';
import type { SurveyedFrame } from './views.js';

const keywordsOf = (...facts: FactName[]): string[] =>
  facts.flatMap((fact) =>
    USUAL_KEYWORDS[fact].map((source: string | { keyword: string }) =>
      typeof source === 'string' ? source : source.keyword,
    ),
  );

export const SIZE_KEYWORDS = ['NAXIS1', 'NAXIS2'];
/** Frames that agree in these have their pixels laid out alike. */
export const geometryKeywords = (): string[] => [
  ...SIZE_KEYWORDS,
  ...keywordsOf('instrument', 'binningX', 'binningY', 'window'),
  ...['DETECTOR', 'CCDNAME', 'AMPSROW', 'AMPSCOL', 'NAMPS', 'NUMAMP', 'NUMAMPS', 'AMPLIST'],
];
/** Those that also agree in these were read in the same mode, and processed as far. */
export const modeKeywords = (): string[] => ['BITPIX', ...keywordsOf('readout', 'gain'), 'READ-SPD', 'GAINSET'];
/** What programs leave in a header when they remove the bias. The values often hold a date. */
export const PROCESSING_KEYWORDS = [
  'ZEROCOR',
  'CCDPROC',
  'BIASCOR',
  'BIASCORR',
  'SUBBIAS',
  'SUBOSCAN',
  'OVERSCAN',
  'TRIM',
];

export interface Group {
  frames: SurveyedFrame[];
  /** Tells these frames from the others. */
  when: Condition;
}

const LONGEST_VALUE = 80;

function patternOf(frame: SurveyedFrame, keyword: string, flags: readonly string[]): string {
  const text = String(
    frame.images[0].shape[SIZE_KEYWORDS.indexOf(keyword)] ?? textOf(frame.header, keyword) ?? '',
  ).toLowerCase();
  if (text && flags.includes(keyword)) return '.';
  return `^${text.slice(0, LONGEST_VALUE).replace(/[.*+?^${}()|[\]\\]/g, '\\$&')}${text.length > LONGEST_VALUE ? '' : '$'}`;
}

/** Splits by the values of `keywords` and the presence of `flags`. A condition names those that differ, and `always`. */
export function groupBy(
  frames: readonly SurveyedFrame[],
  keywords: readonly string[],
  { always = [], flags = [] }: { always?: string[]; flags?: string[] },
): Group[] {
  const telling = [...new Set([...keywords, ...flags])].filter(
    (keyword) => always.includes(keyword) || new Set(frames.map((frame) => patternOf(frame, keyword, flags))).size > 1,
  );
  const groups = new Map<string, Group>();
  for (const frame of frames) {
    const when = Object.fromEntries(telling.map((keyword) => [keyword, patternOf(frame, keyword, flags)]));
    const key = JSON.stringify(when);
    const group = groups.get(key) ?? { frames: [], when };
    group.frames.push(frame);
    groups.set(key, group);
  }
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, group]) => group);
}
