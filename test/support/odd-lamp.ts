import type { NightOptions, NightTruth } from '../../src/simulator/index.js';

const LINES = [5015.678, 5400.562, 5875.621, 6143.063, 6402.248, 6678.151, 6965.431, 7281.349, 7383.981, 7635.106];

/** A night that wavecal refuses: its lamp shows ten lines of one height, and lacks most that should be bright. */
export const ODD_LAMP_NIGHT: NightOptions = {
  detector: { height: 60 },
  calibrations: { biases: 1, flats: 1, arcLines: LINES.map((wavelength) => [wavelength, 50]) },
  exposures: [{ sources: [{ offset: 3, continuum: 3000 }] }],
};

/** Three of its lines as someone would give them: a pixel off, and to the nearest Angstrom. */
export function roughNames({ exposures }: NightTruth) {
  const { wavelength } = exposures[0].objects[0];
  return [5875.621, 6678.151, 7635.106].map((line) => ({
    pixel: wavelength.findIndex((each) => each > line) + 1,
    wavelength: Math.round(line),
  }));
}

/** The largest error in Angstrom between the first and the last arc line. */
export function worstError(wave: ArrayLike<number>, { exposures }: NightTruth) {
  const { wavelength } = exposures[0].objects[0];
  const between = [...wavelength.keys()].filter((i) => wavelength[i] > LINES[0] && wavelength[i] < LINES.at(-1)!);
  return Math.max(...between.map((i) => Math.abs(wave[i] - wavelength[i])));
}
