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

/**
 * Flags what stands above the sky and the objects' continua and is sharper than the optics allow along either axis,
 * then what adjoins it. `scene.light` must hold the continua alone. Emission lines pass however bright they are.
 */
export function flagSharpHits(
  { cut, sky, light, noiseScale }: Scene,
  fwhm: { spectral: number; spatial: number },
): void {
  const { columns, rows, data, floor, shot, mask, firstRow } = cut;
  const limits = [sharpnessLimit(Math.min(fwhm.spectral, fwhm.spatial)), sharpnessLimit(fwhm.spatial)];
  const excess = (i: number): number => data[i] - sky[i] - light[i];
  const variance = (i: number): number =>
    noiseScale * (floor[i] + shot[i] * Math.max(0, sky[i] + light[i])) + (0.01 * sky[i]) ** 2 + (0.04 * light[i]) ** 2;
  /** The pixel `dx` columns and `dy` rows away on the detector; -1 if it is not in the cut-out. */
  const neighbour = (i: number, dx: number, dy: number): number => {
    const from = Math.floor(i / rows);
    const row = i - from * rows + dy + firstRow[from] - firstRow[from + dx];
    return from + dx >= 0 && from + dx < columns && row >= 0 && row < rows ? (from + dx) * rows + row : -1;
  };
  /** A neighbour that cannot be seen might be as bright as the pixel itself. */
  const excessBeside = (i: number, dx: number, dy: number): number => {
    const j = neighbour(i, dx, dy);
    return j >= 0 && (mask[j] & ~(Flag.cosmicRay | Flag.saturated | Flag.nonlinear)) === 0 ? excess(j) : excess(i);
  };

  /** A halo or a misfit of the profile goes on along its row, which a hit does not. */
  const standsOut = (i: number, kappa: number): boolean =>
    excess(i) - Math.max(0, median(ALONG_ROW.map((dx) => excess(neighbour(i, dx, 0)))) || 0) >
    kappa * Math.sqrt(variance(i));

  let front: number[] = [];
  for (const i of findBright({ cut, sky, light }, KAPPA * KAPPA, 1)) {
    const value = excess(i);
    if (value * value < KAPPA * KAPPA * variance(i)) continue;
    const sigma = Math.sqrt(variance(i));
    const alongX = isTooSharp(value, excessBeside(i, -1, 0), excessBeside(i, 1, 0), sigma, limits[0]);
    const alongY = isTooSharp(value, excessBeside(i, 0, -1), excessBeside(i, 0, 1), sigma, limits[1]);
    if ((alongX || alongY) && standsOut(i, KAPPA)) front.push(i);
  }
  for (const i of front) mask[i] |= Flag.cosmicRay;
  // The first ring takes faint spill. Later ones follow the body of a thick track.
  for (let ring = 0; ring < 3; ring++) {
    const next: number[] = [];
    for (const i of front) {
      for (let step = 0; step < 9; step++) {
        const j = neighbour(i, (step % 3) - 1, Math.floor(step / 3) - 1);
        if (j < 0 || mask[j] !== 0 || !standsOut(j, ring === 0 ? SPILL_SIGMA : KAPPA)) continue;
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
