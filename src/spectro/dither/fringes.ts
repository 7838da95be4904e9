import type { Scene } from '../extract/band.js';
import { objectPixels } from '../extract/sky-windows.js';
import { fitSky } from '../sky/fit-sky.js';
import type { Cutout } from '../slits/cutout.js';
import type { SlitExposure } from './slit-exposure.js';

/** Columns over which the strength of the fringes is taken as constant. */
const BLOCK = 64;
/** Sigmas by which exposures must share a pattern before any of it is removed. */
const SIGNIFICANCE = 4;
/** Pixels further than this from the sky, in noise and share of the sky, are hits and no fringes. */
const [OUTLIER_SIGMA, STRONGEST_FRINGE] = [5, 0.3];
/** Rounds of fitting the skies again, and how far a sky that was fitted with its fringes may be off. */
const [ROUNDS, SKY_TOLERANCE] = [2, 0.1];

/** What an exposure tells of each pixel's excess response to the sky: `pull / weight`, with a variance of `1 / weight`. */
interface Evidence {
  pull: Float32Array;
  weight: Float32Array;
}

function evidenceOf({ cut, sky, light }: Scene, excluded: Uint8Array): Evidence {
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

/** The fringes in a scene's pixels as other exposures show them, given the `power` of each block, and their variance. */
function estimateFringes(
  { cut, sky }: Scene,
  others: readonly Evidence[],
  power: readonly number[],
): { fringes: Float32Array; variance: Float32Array } {
  const [fringes, variance] = [new Float32Array(sky.length), new Float32Array(sky.length)];
  for (let i = 0; i < sky.length; i++) {
    let pull = 0;
    let weight = 1 / power[(i / (BLOCK * cut.rows)) | 0];
    for (let j = 0; j < others.length; j++) {
      pull += others[j].pull[i];
      weight += others[j].weight[i];
    }
    fringes[i] = (sky[i] * pull) / weight;
    variance[i] = (sky[i] * sky[i]) / weight;
  }
  return { fringes, variance };
}

function withoutFringes(cut: Cutout, { fringes, variance }: ReturnType<typeof estimateFringes>): Cutout {
  const [data, floor] = [cut.data.slice(), cut.floor.slice()];
  for (let i = 0; i < data.length; i++) {
    data[i] -= fringes[i];
    floor[i] += variance[i];
  }
  return { ...cut, data, floor };
}

/**
 * Removes the pattern that stays on the detector while the objects move, and returns each exposure's share of it.
 * An exposure is corrected from those at least `minOffset` away, so no object is subtracted from itself. The estimate
 * is weighted by the pattern's measured strength (a Wiener filter): where there are no fringes it adds no noise.
 */
export function removeFringes(exposures: readonly SlitExposure[], minOffset: number): Float32Array[] {
  const scenes = exposures.map(({ survey }) => survey.scene);
  const excluded = exposures.map(({ survey: { scene, objects } }) =>
    objectPixels(
      scene.cut,
      objects.map(({ source }) => source),
    ),
  );
  const evidence = scenes.map((scene, k) => evidenceOf(scene, excluded[k]));
  const apart = (j: number, k: number): boolean =>
    j !== k && Math.abs(exposures[j].offset - exposures[k].offset) >= minOffset;
  const pairs = evidence.flatMap((a, k) => evidence.filter((_, j) => j < k && apart(j, k)).map((b) => [a, b] as const));
  const { columns, rows } = scenes[0].cut;
  const power = Array.from({ length: Math.ceil(columns / BLOCK) }, (_, block) =>
    fringePower(pairs, block * BLOCK * rows, Math.min(columns, (block + 1) * BLOCK) * rows),
  );
  if (!power.some(Boolean)) return scenes.map(({ sky }) => new Float32Array(sky.length));
  const estimate = (k: number) =>
    estimateFringes(
      scenes[k],
      evidence.filter((_, j) => apart(j, k)),
      power,
    );

  // Each sky took up a different part of the pattern. Fitting them in turn without it brings them to agree.
  for (let round = 0; round < ROUNDS; round++) {
    scenes.forEach((scene, k) => {
      const { fwhm } = exposures[k].survey.solution;
      const options = {
        previous: scene.sky,
        light: scene.light,
        tolerance: SKY_TOLERANCE,
        excluded: excluded[k],
        fwhm,
      };
      scene.sky = fitSky(withoutFringes(scene.cut, estimate(k)), options).values;
      evidence[k] = evidenceOf(scene, excluded[k]);
    });
  }
  return scenes.map((scene, k) => {
    const found = estimate(k);
    scene.cut = withoutFringes(scene.cut, found);
    return found.fringes;
  });
}
