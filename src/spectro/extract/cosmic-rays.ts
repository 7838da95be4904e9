import { estimateFluxes, findBright, samplePulls, withScratch } from '../../kernels/index.js';
import { FWHM_PER_SIGMA } from '../../numeric/gaussian.js';
import { MAD_TO_SIGMA, median } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import type { Cutout } from '../slits/cutout.js';
import { weightOf, type Band, type Scene } from './band.js';

const KAPPA = 5;
/** Noise allowed for in the test of sharpness, in sigma. */
const SLACK = 2;
/** A pixel within this many variances of the profile is never a stray. */
const LEAST_STRAY = 9;
const SPILL_SIGMA = 2.5;
/** The flags of pixels whose value tells nothing. */
const HIDDEN = ~(Flag.cosmicRay | Flag.saturated | Flag.nonlinear);
const ALONG_ROW = [-18, -14, -10, -6, 6, 10, 14, 18];

/** The least that the product of a point's two neighbours can be, over its own square, for light that came through the optics. */
export function sharpnessLimit(fwhm: number): number {
  // Any sum of Gaussians of width sigma obeys exp(-1 / sigma^2). Slit images have steeper sides, hence the cap.
  return Math.min(0.2, 0.3 * Math.exp(-((FWHM_PER_SIGMA / fwhm) ** 2)));
}

/** Whether a value is too sharp for `limit`, given its neighbours and the noise. */
export function isTooSharp(value: number, before: number, after: number, sigma: number, limit: number): boolean {
  const margin = SLACK * sigma;
  return (
    value > margin && (Math.max(0, before) + margin) * (Math.max(0, after) + margin) < limit * (value - margin) ** 2
  );
}

const excessAt = ({ cut, sky, light }: Scene, i: number): number => cut.data[i] - sky[i] - light[i];

function sigmaAt({ cut, sky, light, noiseScale }: Scene, i: number): number {
  const noise = noiseScale * (cut.floor[i] + cut.shot[i] * Math.max(0, sky[i] + light[i]));
  return Math.sqrt(noise + 0.0001 * sky[i] * sky[i] + 0.0016 * light[i] * light[i]);
}

/** The pixel `dx` columns and `dy` rows away on the detector; -1 if it is not in the cut-out. */
function neighbour({ columns, rows, firstRow }: Cutout, i: number, dx: number, dy: number): number {
  const from = (i / rows) | 0;
  if (from + dx < 0 || from + dx >= columns) return -1;
  const row = i - from * rows + dy + firstRow[from] - firstRow[from + dx];
  return row >= 0 && row < rows ? (from + dx) * rows + row : -1;
}

/** A neighbour that cannot be seen might be as bright as the pixel itself. */
function excessBeside(scene: Scene, i: number, dx: number, dy: number): number {
  const j = neighbour(scene.cut, i, dx, dy);
  return excessAt(scene, j >= 0 && (scene.cut.mask[j] & HIDDEN) === 0 ? j : i);
}

const alongRow = new Float64Array(ALONG_ROW.length);

/** A halo or a misfit of the profile goes on along its row, which a hit does not. */
function standsOut(scene: Scene, i: number, kappa: number): boolean {
  const margin = excessAt(scene, i) - kappa * sigmaAt(scene, i);
  if (!(margin > 0)) return false;
  for (let k = 0; k < ALONG_ROW.length; k++) {
    const j = neighbour(scene.cut, i, ALONG_ROW[k], 0);
    alongRow[k] = j < 0 ? NaN : excessAt(scene, j);
  }
  return !(median(alongRow) >= margin);
}

function isSharpAlong(scene: Scene, i: number, dx: number, dy: number, limit: number): boolean {
  const before = excessBeside(scene, i, -dx | 0, -dy | 0);
  return isTooSharp(excessAt(scene, i), before, excessBeside(scene, i, dx, dy), sigmaAt(scene, i), limit);
}

/**
 * Flags what stands above the sky and the objects' continua and is sharper than the optics allow along either axis,
 * then what adjoins it. `scene.light` must hold the continua alone. Emission lines pass however bright they are.
 */
export function flagSharpHits(scene: Scene, fwhm: { spectral: number; spatial: number }): void {
  const { cut } = scene;
  const { mask } = cut;
  const [limitX, limitY] = [Math.min(fwhm.spectral, fwhm.spatial), fwhm.spatial].map(sharpnessLimit);
  let front = findBright(scene, KAPPA * KAPPA, 1)
    .filter((i) => excessAt(scene, i) > KAPPA * sigmaAt(scene, i))
    .filter((i) => isSharpAlong(scene, i, 1, 0, limitX) || isSharpAlong(scene, i, 0, 1, limitY))
    .filter((i) => standsOut(scene, i, KAPPA));
  for (const i of front) mask[i] |= Flag.cosmicRay;
  // The first ring takes faint spill. Later ones follow the body of a thick track.
  for (let ring = 0; ring < 3; ring++) {
    const next: number[] = [];
    for (const i of front) {
      for (let step = 0; step < 9; step++) {
        const j = neighbour(cut, i, (step % 3) - 1, Math.floor(step / 3) - 1);
        if (j < 0 || mask[j] !== 0 || !standsOut(scene, j, ring === 0 ? SPILL_SIGMA : KAPPA)) continue;
        mask[j] |= Flag.cosmicRay;
        next.push(j);
      }
    }
    front = next;
  }
}

/**
 * For each column, how far its pixels stray from the profile beyond their noise, as a share of the peak, and the
 * greatest squared pull among them.
 */
function profileMisfit(band: Band): { misfit: Float64Array; worst: Float32Array } {
  const BLOCK = 96;
  const { columns, span } = band;
  return withScratch(columns * span, 2, ([pulls, noises]) => {
    const worst = samplePulls(band, 0.2, pulls, noises);
    const misfit = new Float64Array(columns);
    for (let from = 0; from < columns; from += BLOCK) {
      const typical = (values: Float32Array): number => median(values.subarray(from * span, (from + BLOCK) * span));
      const excess = (MAD_TO_SIGMA * typical(pulls)) ** 2 - 1;
      if (excess > 0) misfit.fill(Math.sqrt(excess) * typical(noises), from, from + BLOCK);
    }
    return { misfit, worst };
  });
}

function columnsOver(values: Float32Array, limit: number): number[] {
  const columns: number[] = [];
  for (let column = 0; column < values.length; column++) if (values[column] > limit) columns.push(column);
  return columns;
}

function peakOf({ span, profile }: Band, column: number): number {
  let peak = 0;
  for (let k = column * span, end = k + span; k < end; k++) if (profile[k] > peak) peak = profile[k];
  return peak;
}

/** The pixel of a column that strays furthest from the profile; -1 if none strays too far. */
function worstPixel(band: Band, column: number, misfit: number, cut: Cutout, sky: Float32Array): number {
  const { span, profile, value, flux, index } = band;
  const peak = peakOf(band, column);
  let worst = -1;
  let largest = KAPPA * KAPPA;
  const slack = (1.5 * misfit * flux[column]) ** 2 * peak;
  for (let k = column * span, end = k + span; k < end; k++) {
    const weight = weightOf(band, k, flux[column]);
    const model = flux[column] * profile[k];
    const residual = value[k] - model;
    if (!(residual * residual * weight > LEAST_STRAY) || profile[k] < 0.003 * peak) continue;
    const leverage = Math.min(0.8, weight * profile[k] ** 2 * band.variance[column]);
    const modelError =
      slack * (profile[k] + 0.05 * peak) + cut.responseVariance[index[k]] * (model + sky[index[k]]) ** 2;
    // A hit drags the fit up and its neighbours' residuals down, so high pixels go first.
    const chiSquared = ((residual > 0 ? 1 : 0.5) * residual * residual) / ((1 - leverage) / weight + modelError);
    if (!(chiSquared > largest)) continue;
    worst = k;
    largest = chiSquared;
  }
  return worst;
}

/**
 * Horne's rejection: drops the worst pixel of a column until the rest agree with the profile.
 * The columns of emission lines are spared, since their light need not follow it.
 */
export function rejectStrayPixels({ cut, sky }: Scene, band: Band, lines: readonly [number, number][]): void {
  const { span, profile, value, flux, index } = band;
  const { misfit, worst: squaredPulls } = profileMisfit(band);
  for (const [first, end] of lines) misfit.fill(Infinity, first, end);
  for (const column of columnsOver(squaredPulls, LEAST_STRAY)) {
    for (let dropped = 0; dropped < span / 4 && misfit[column] < Infinity; dropped++) {
      const worst = worstPixel(band, column, misfit[column], cut, sky);
      if (worst < 0) break;
      cut.mask[index[worst]] |= value[worst] > flux[column] * profile[worst] ? Flag.cosmicRay : Flag.badPixel;
      band.background[worst] = Infinity;
      estimateFluxes(band, column, column + 1);
    }
  }
}
