import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { appearanceOf } from '../../src/instruments/appearance.js';
import { summariseFrame } from '../../src/instruments/summary.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';
import { simulateNight } from '../../src/simulator/index.js';
import { hasShared, sharedPath } from '../support/outside.js';
import { type Cards, frameBytes } from '../support/planning.js';

const summarise = (bytes: Uint8Array) => summariseFrame(bytes, builtInReferences());
const FEIGE_110 = { RA: '23:19:58.4', DEC: '-05:09:56' };

describe('summariseFrame', () => {
  it.each([false, true])(
    'tells the frames of a simulated night apart by their pixels (transposed: %s)',
    (transposed) => {
      const { frames } = simulateNight({
        detector: { transposed },
        calibrations: { biases: 1, darks: 1, flats: 1, arcs: 1 },
      });
      const looks = { bias: 'blank', dark: 'blank', flat: 'smooth', arc: 'lines', science: 'trace' };
      for (const { bytes, kind } of frames) {
        const summary = summarise(bytes);
        expect([summary.kind, appearanceOf(summary.pixels!, transposed ? 'y' : 'x')]).toEqual([kind, looks[kind]]);
        expect(JSON.parse(JSON.stringify(summary))).toEqual(summary);
      }
    },
  );

  it.each<[Cards, string]>([
    [{ IMAGETYP: 'dark', EXPTIME: 0 }, 'bias'],
    [{ IMAGETYP: 'Dark Frame' }, 'dark'],
    [{ IMAGETYP: 'comp' }, 'arc'],
    [{ 'ESO DPR TYPE': 'LAMP,WAVE' }, 'arc'],
    [{ IMAGETYP: 'object', LAMPS: 'HeAr' }, 'arc'],
    [{ IMAGETYP: 'object', LAMPS: 'Quartz' }, 'flat'],
    [{ IMAGETYP: 'object', OBJECT: 'Dome Flat' }, 'flat'],
    [{ IMAGETYP: 'object', OBJECT: 'Arcturus', LAMPS: 'none' }, 'science'],
    [{ IMAGETYP: 'object', GRISM: 'Open' }, 'image'],
    [{ IMAGETYP: 'object', ...FEIGE_110 }, 'standard'],
    [{ IMAGETYP: 'object', OBJECT: 'bd28d4211_std' }, 'standard'],
    [{ IMAGETYP: 'object', OBJECT: 'BD+28 4211', RA: 10, DEC: 10 }, 'science'],
    [{ IMAGETYP: 'arc', ...FEIGE_110 }, 'arc'],
    [{ IMAGETYP: 'bias', 'ESO PRO CATG': 'MASTER_BIAS' }, 'unknown'],
    [{ IMAGETYP: 'focus' }, 'unknown'],
  ])('reads %j as %s', (cards, kind) => {
    expect(summarise(frameBytes(cards)).kind).toBe(kind);
  });

  describe.skipIf(!hasShared('data/longslit'))('on real nights', () => {
    it.each(['efosc2_2022', 'kast_blue', 'lt_sprat'])('gives each frame of %s its true kind', (night) => {
      const path = (...parts: string[]) => sharedPath('data/longslit', night, ...parts);
      const { kinds } = JSON.parse(readFileSync(path('expect.json'), 'utf8'));
      for (const name of readdirSync(path('raw'))) {
        const { kind, facts } = summarise(readFileSync(path('raw', name)));
        expect(kinds[kind], name).toContain(name);
        expect(facts.warnings).toEqual([]);
      }
    });
  });
});
