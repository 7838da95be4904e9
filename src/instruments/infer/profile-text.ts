import { Document, isMap, isScalar, visit, type YAMLMap, type YAMLSeq } from 'yaml';
import type { Inference } from './infer-profile.js';

const INTRODUCTION = `Worked out by slitworks from the headers and pixels of a night.
Edit what is wrong, and pass this file back with --instrument FILE.
A frame takes the first read-out whose "when" it meets. What is not stated here is read from its header.
Sections are [x1:x2,y1:y2], counted from 1. Gain is in electrons per adu, and read noise in electrons.`;

/** A label holds header text, which must not end the comment. */
const comment = (lines: string[]) => lines.map((line) => ` ${line.replace(/[^ -~]/g, '?')}`).join('\n');

/** The profile as YAML, with the reason for each guess above its read-out. */
export function profileText({ profile, detectors }: Inference): string {
  const document = new Document(profile, { aliasDuplicateObjects: false });
  document.commentBefore = comment(INTRODUCTION.split('\n'));
  (document.get('readouts') as YAMLSeq<YAMLMap>).items.forEach((readout, k) => {
    const { label, frames, guesses } = detectors[k];
    readout.spaceBefore = k > 0;
    readout.commentBefore = comment([
      `${label}: ${frames} ${frames === 1 ? 'frame' : 'frames'}`,
      ...guesses.map(({ what, value, why }) => `  ${what}: ${value}. ${why}`),
    ]);
  });
  visit(document, {
    Pair(_, { key, value }) {
      if (isScalar(key) && isMap(value) && ['when', 'place'].includes(String(key.value))) value.flow = true;
    },
  });
  return document.toString({ lineWidth: 0, singleQuote: true });
}
