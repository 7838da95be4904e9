import { objectPixels } from '../extract/sky-windows.js';
import type { SlitExposure } from './slit-exposure.js';

/** Columns over which the strength of the fringes is taken as constant. */
const BLOCK = 64;
/** Sigmas by which exposures must share a pattern before any of it is removed. */
const SIGNIFICANCE = 4;
/** Pixels further than this from the sky, in noise and share of the sky, are hits and no fringes. */
const [OUTLIER_SIGMA, STRONGEST_FRINGE] = [5, 0.3];

/** What an exposure tells of each pixel's excess response to the sky: `pull / weight`, with a variance of `1 / weight`. */
interface Evidence {
  pull: Float32Array;
  weight: Float32Array;
}

function evidenceOf({ survey: { scene, objects } }: SlitExposure): Evidence {
  const { cut, sky, light } = scene;
  const excluded = objectPixels(
    cut,
    objects.map(({ source }) => source),
  );
  const [pull, weight] = [new Float32Array(sky.length), new Float32Array(sky.length)];
  for (let i = 0; i < sky.length; i++) {
    if ((cut.mask[i] | excluded[i]) !== 0 || !(sky[i] > 0)) continue;
    const variance = cut.floor[i] + cut.shot[i] * sky[i];
    const residual = cut.data[i] - sky[i] - light[i];
    if (residual ** 2 > OUTLIER_SIGMA ** 2 * variance + (STRONGEST_FRINGE * sky[i]) ** 2) continue;
    pull[i] = (residual * sky[i]) / variance;
    weight[i] = (sky[i] * sky[i]) / variance;
  }
  return { pull, weight };
}

/** The variance of the pattern that pairs of exposures share in some pixels; zero if chance explains it. */
function fringePower(pairs: readonly (readonly [Evidence, Evidence])[], from: number, to: number): number {
  let [shared, norm] = [0, 0];
  for (const [a, b] of pairs) {
    for (let i = from; i < to; i++) {
      shared += a.pull[i] * b.pull[i];
      norm += a.weight[i] * b.weight[i];
    }
  }
  return shared > SIGNIFICANCE * Math.sqrt(norm) ? shared / norm : 0;
}

/**
 * Removes the pattern that stays on the detector while the objects move, and returns each exposure's share of it.
 * An exposure is corrected from those at least `minOffset` away, so no object is subtracted from itself. The estimate
 * is weighted by the pattern's measured strength (a Wiener filter): where there are no fringes it adds no noise.
 */
export function removeFringes(exposures: readonly SlitExposure[], minOffset: number): Float32Array[] {
  const evidence = exposures.map(evidenceOf);
  const apart = (j: number, k: number): boolean =>
    j !== k && Math.abs(exposures[j].offset - exposures[k].offset) >= minOffset;
  const pairs = evidence.flatMap((a, k) => evidence.filter((_, j) => j < k && apart(j, k)).map((b) => [a, b] as const));
  const { rows, data } = exposures[0].survey.scene.cut;
  const fringes = exposures.map(() => new Float32Array(data.length));
  for (let from = 0; from < data.length; from += BLOCK * rows) {
    const to = Math.min(data.length, from + BLOCK * rows);
    const power = fringePower(pairs, from, to);
    if (power === 0) continue;
    exposures.forEach(({ survey: { scene } }, k) => {
      const others = evidence.filter((_, j) => apart(j, k));
      for (let i = from; i < to; i++) {
        let pull = 0;
        let weight = 1 / power;
        for (let j = 0; j < others.length; j++) {
          pull += others[j].pull[i];
          weight += others[j].weight[i];
        }
        fringes[k][i] = (scene.sky[i] * pull) / weight;
        scene.cut.data[i] -= fringes[k][i];
        scene.cut.floor[i] += scene.sky[i] ** 2 / weight;
      }
    });
  }
  return fringes;
}
