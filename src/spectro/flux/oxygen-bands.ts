import { vacuumToAir } from '../wavelength/medium.js';

/** The A and B bands of O2: origin and upper rotational constant in 1/cm, and relative strength. */
export const OXYGEN_BANDS = [
  { origin: 13120.91, upper: 1.39125, strength: 1 },
  { origin: 14525.66, upper: 1.3729, strength: 1 / 15 },
];
const LOWER = 1.43768;
/** kT of the air, in 1/cm. */
const THERMAL = 180;

/** The share of the light that a band takes at about one airmass, from its P and R branches of saturated doublets. */
export function oxygenDepth({ origin, upper, strength }: (typeof OXYGEN_BANDS)[number]): (wave: number) => number {
  const lines: { wave: number; size: number }[] = [];
  for (let n = 1; n < 40; n += 2) {
    const energy = LOWER * n * (n + 1);
    const size = 0.04 * strength * (n + 0.5) * Math.exp(-energy / THERMAL);
    for (const to of [n - 1, n + 1])
      for (const split of [0, 2])
        lines.push({ wave: vacuumToAir(1e8 / (origin + upper * to * (to + 1) - energy + split)), size });
  }
  return (at) => 1 - Math.exp(-lines.reduce((depth, { wave, size }) => depth + size / ((at - wave) ** 2 + 1e-3), 0));
}
