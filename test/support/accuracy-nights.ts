import type { DetectorOptions, NightOptions } from '../../src/simulator/index.js';
import { medianSnr, type Comparison, type Row } from './score.js';

const READOUTS: Partial<DetectorOptions>[] = [
  {},
  { mirrored: true, badColumns: [317] },
  { transposed: true, prescan: 12 },
  {
    amplifiers: [
      { gain: 1.6, readNoise: 3.4, biasLevel: 900 },
      { gain: 1.6, readNoise: 4.3, biasLevel: 1150 },
    ],
  },
];

/** Nights of three exposures with three objects each, which take the read-outs in turn. */
export const accuracyNights = (count: number, firstSeed = 1): NightOptions[] =>
  Array.from({ length: count }, (_, index) => ({
    seed: firstSeed + index,
    detector: READOUTS[index % READOUTS.length],
    exposures: [{}, {}, {}],
  }));

/** The rows of many nights, whole and in the parts where a fault could hide behind the average. */
export function poolRows(nights: Comparison[]): Record<string, Row[]> {
  const objects = nights.flatMap((night) => night.objects);
  const withSnr = (low: number, high: number) =>
    objects.filter((rows) => medianSnr(rows) >= low && medianSnr(rows) < high).flat();
  return {
    'all rows': objects.flat(),
    'bright sky lines': objects.flat().filter((row) => row.onSkyLine),
    'S/N below 10': withSnr(0, 10),
    'S/N 10 to 30': withSnr(10, 30),
    'S/N above 30': withSnr(30, Infinity),
  };
}
