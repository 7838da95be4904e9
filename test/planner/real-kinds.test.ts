import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { FrameKind } from '../../src/instruments/facts.js';
import { measurePixels } from '../../src/instruments/measure-pixels.js';
import { GENERIC_PROFILE } from '../../src/instruments/profiles.js';
import type { FrameSummary } from '../../src/instruments/summary.js';
import { sortedFrames } from '../../src/planner/sorted-frames.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';
import { type Disguise, disguiseFrame, disguiseHeader, type PlainFrame, plainFrame } from '../support/disguise.js';
import { hasShared, sharedPath } from '../support/outside.js';

const NIGHTS = ['efosc2_2022', 'gtc_osiris', 'kast_blue', 'lt_sprat', 'not_alfosc_raw', 'wht_isis_red'];
const TURNS: Disguise[] = [
  { mirror: 'xy', transpose: true, bin: [2, 2] },
  { mirror: 'x', bin: [1, 3] },
];

function measured({ header, image }: PlainFrame) {
  const images = [{ hdu: 0, shape: [image.width, image.height], header: {} }];
  return { header, images, pixels: measurePixels(image, []), facts: {} } as FrameSummary;
}

function readNight(summaries: FrameSummary[], profile?: typeof GENERIC_PROFILE) {
  const frames = summaries.map((summary, i) => ({ id: `${i}`, name: `${i}`, sha256: `${i}`, summary }));
  return sortedFrames(frames, builtInReferences(), profile).sort((a, b) => Number(a.id) - Number(b.id));
}

describe.skipIf(!hasShared('data/longslit'))('the kinds of a real night', () => {
  it.each(NIGHTS)(
    'are right in %s, however it is disguised',
    (night) => {
      const path = (...parts: string[]) => sharedPath('data/longslit', night, ...parts);
      const expected: Record<FrameKind, string[]> = JSON.parse(readFileSync(path('expect.json'), 'utf8')).kinds;
      const names = readdirSync(path('raw'));
      const truth = names.map((name) => Object.entries(expected).find(([, list]) => list.includes(name))?.[0]);
      const frames = names.map((name) => plainFrame(readFileSync(path('raw', name))));
      const original = frames.map(measured);

      for (const profile of [undefined, GENERIC_PROFILE]) {
        const read = readNight(original, profile);
        expect.soft(read.map(({ kind, unusable }) => !unusable && kind)).toEqual(truth);
        const spectra = read.filter(({ kind }) => ['flat', 'arc', 'science', 'standard'].includes(kind));
        const setups = spectra.map(({ facts: f }) => [f.instrument, f.disperser, f.setting, f.filter, f.mask].join());
        expect.soft([...new Set(setups)]).toHaveLength(1);
      }
      for (const turn of [{}, ...TURNS] as Disguise[]) {
        const turned = turn.bin ? frames.map((frame) => measured(disguiseFrame(frame, turn))) : original;
        for (const remove of [undefined, 'types', 'all'] as const) {
          const read = readNight(turned.map((s) => ({ ...s, header: disguiseHeader(s.header, { ...turn, remove }) })));
          // Only its name or its position makes a star a standard.
          const wanted = truth.map((kind) => (remove === 'all' && kind === 'standard' ? 'science' : kind));
          const wrong = read.filter(({ kind, unusable }, i) => unusable || kind !== wanted[i]);
          expect
            .soft(
              wrong.map(({ id, why }) => `${names[Number(id)]}: ${why}`),
              JSON.stringify({ ...turn, remove }),
            )
            .toEqual([]);
        }
      }
    },
    120_000,
  );
});
