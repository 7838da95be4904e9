/** What one peak, or one missing line, says for or against a solution. */
export interface Testimony {
  pixel: number;
  logOdds: number;
}

/** An end is given up when the log odds there are this far against the solution. */
const TOLERATED = 5;

/**
 * The stretch of the detector that bears a solution out. A long list offers chance matches everywhere, so a solution
 * can be right in one part and still claim lines in the rest.
 */
export function supportedSpan(testimonies: readonly Testimony[]): [number, number] {
  const sorted = testimonies.toSorted((a, b) => a.pixel - b.pixel);
  let best = { gain: -Infinity, before: 0, first: -Infinity, last: Infinity };
  let lowest = { total: 0, next: 0 };
  let total = 0;
  sorted.forEach(({ pixel, logOdds }, index) => {
    total += logOdds;
    if (total - lowest.total > best.gain) {
      best = { gain: total - lowest.total, before: lowest.total, first: sorted[lowest.next].pixel, last: pixel };
    }
    if (total < lowest.total) lowest = { total, next: index + 1 };
  });
  const after = total - best.before - best.gain;
  return [best.before < -TOLERATED ? best.first - 1 : -Infinity, after < -TOLERATED ? best.last + 1 : Infinity];
}
