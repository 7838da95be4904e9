import { argMax, type Values } from '../../numeric/statistics.js';

/** The full width at half maximum of a finely sampled profile, in samples; NaN if it does not fall to half. */
export function fullWidth(profile: Values): number {
  const peak = argMax(profile);
  const half = profile[peak] / 2;
  if (!(half > 0)) return NaN;
  const [left, right] = [-1, 1].map((side) => {
    let i = peak;
    while (profile[i + side] > half) i += side;
    return i + (side * (profile[i] - half)) / (profile[i] - profile[i + side]);
  });
  return right - left;
}
