import { evaluateSpline, type ThreadPool } from '../../kernels/index.js';
import { fitSpline, splineGridOver } from '../../numeric/spline.js';
import { clamp, median, quantile } from '../../numeric/statistics.js';
import type { Surface } from '../../numeric/surface.js';
import type { Frame, Master } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { clippedSigma } from '../detector/noise.js';
import { cutSlit, type Cutout } from '../slits/cutout.js';
import { scatter, slitGrid } from '../slits/slit-grid.js';
import { slitLength, type Slit } from '../slits/slit.js';

export interface FlatOptions {
  /** Pixels between the knots of the lamp's spectrum. Finer structure counts as detector response. */
  knotSpacing?: number;
  /** Whether the result includes the transmission along the slit. */
  illumination?: boolean;
  pool?: ThreadPool;
}

export interface NormalisedFlat {
  /** The response to divide by: 1 outside the slits, and near 1 where the lamp is too faint to show it. */
  flat: Master;
  /** For each slit: the lamp's spectrum in adu by column, and the rms of the pixel response. */
  slits: { lamp: Float32Array; responseRms: number }[];
}

const EDGE = 3;
const DEFECT_SIGMA = 4.5;
/** Below this share of its peak, much of the lamp's light is scattered from elsewhere and can fake a defect. */
const SCATTERED_SHARE = 0.02;
const LOWEST_RESPONSE = 0.4;
const HIGHEST_RESPONSE = 1.6;

/** Fits `data = lamp(u, s) * transmission(s)` by turns, leaving out pixels that stray from it. */
function modelLight(
  cut: Cutout,
  knotSpacing: number,
  pool?: ThreadPool,
): { lamp: Float32Array; transmission: Float32Array } {
  const { data, floor, shot, mask, slit, s, u } = cut;
  const half = slitLength(slit) / 2;
  const inner = half - Math.min(EDGE, half / 3);
  const along = s.map((value) => value / half);
  const value = new Float32Array(data.length);
  const weight = new Float32Array(data.length);
  const transmission = new Float32Array(data.length).fill(1);
  const lamp = data.slice();
  const slitKnots = splineGridOver(-half, half, 0.7);
  for (let pass = 0; pass < 2; pass++) {
    const weightOf = (i: number): number => {
      const expected = lamp[i] * transmission[i];
      const variance = floor[i] + shot[i] * Math.max(0, expected) + (0.01 * expected) ** 2;
      return mask[i] === 0 && (data[i] - expected) ** 2 < 25 * variance + (0.1 * expected) ** 2 ? 1 / variance : 0;
    };
    // The first pass leaves every trend along the slit to the transmission; the second fits its change with colour.
    const lampKnots = splineGridOver(slit.start, slit.end - 1, knotSpacing, pass === 0 ? 1 : half > 40 ? 3 : 2);
    for (let i = 0; i < data.length; i++) {
      value[i] = data[i] / transmission[i];
      weight[i] = Math.abs(s[i]) > inner || mask[i] !== 0 ? 0 : pass === 0 ? 1 : weightOf(i) * transmission[i] ** 2;
    }
    evaluateSpline({ u, s: along }, lampKnots, fitSpline({ u, s: along, value, weight }, lampKnots, pool), lamp, {
      pool,
    });
    for (let i = 0; i < data.length; i++) {
      value[i] = data[i] / lamp[i];
      const first = mask[i] === 0 ? 1 / (floor[i] + shot[i] * lamp[i] + (0.01 * lamp[i]) ** 2) : 0;
      weight[i] = lamp[i] > 0 ? (pass === 0 ? first : weightOf(i)) * lamp[i] ** 2 : 0;
    }
    evaluateSpline({ u: s, s }, slitKnots, fitSpline({ u: s, s, value, weight }, slitKnots, pool), transmission, {
      pool,
    });
    for (let i = 0; i < data.length; i++) transmission[i] = Math.max(0.02, transmission[i]);
  }
  return { lamp, transmission };
}

/** The spread of the true pixel response, from where the lamp is brightest. */
function responseSpread(cut: Cutout, model: Float32Array): number {
  const stride = 2 * Math.floor(model.length / 200_000) + 1;
  const lit: number[] = [];
  for (let i = 0; i < model.length; i += stride) if (cut.mask[i] === 0 && model[i] > 0) lit.push(i);
  const bright = quantile(
    lit.map((i) => model[i]),
    0.6,
  );
  const chosen = lit.filter((i) => model[i] >= bright);
  const noise = median(chosen.map((i) => (cut.floor[i] + cut.shot[i] * model[i]) / model[i] ** 2));
  return Math.sqrt(Math.max(1e-6, clippedSigma(chosen.map((i) => cut.data[i] / model[i])) ** 2 - noise) || 1e-4);
}

function normaliseSlit(cut: Cutout, flat: Master, options: FlatOptions): NormalisedFlat['slits'][number] {
  const { knotSpacing = clamp(cut.columns / 100, 8, 16), illumination = true, pool } = options;
  const { lamp, transmission } = modelLight(cut, knotSpacing, pool);
  const model = lamp.map((value, i) => value * transmission[i]);
  const responseRms = responseSpread(cut, model);
  const spectrum = Float32Array.from({ length: cut.columns }, (_, column) => lamp[column * cut.rows + (cut.rows >> 1)]);
  const scatteredLight = SCATTERED_SHARE * quantile(spectrum, 0.95);
  const response = new Float32Array(model.length);
  const variance = new Float32Array(model.length);
  const mask = new Uint16Array(model.length);
  for (let i = 0; i < model.length; i++) {
    const seen = cut.mask[i] === 0 && model[i] > 0;
    const noise = seen ? (cut.floor[i] + cut.shot[i] * model[i]) / model[i] ** 2 : Infinity;
    const departure = seen ? cut.data[i] / model[i] - 1 : 0;
    // Dividing by a noisy flat adds noise: believe it as far as it beats assuming 1, or where a defect stands out.
    const reach = DEFECT_SIGMA * Math.sqrt(noise + responseRms ** 2);
    const defect = noise < 0.01 && model[i] > scatteredLight && Math.abs(departure) > reach;
    const belief = defect ? 1 : responseRms ** 2 / (responseRms ** 2 + noise);
    const pixel = 1 + belief * (defect ? departure : clamp(departure, -reach, reach));
    const slit = illumination ? transmission[i] : 1;
    response[i] = Math.max(0.02, pixel) * slit;
    variance[i] = (defect ? noise : (1 - belief) * responseRms ** 2) * slit * slit;
    if (pixel < LOWEST_RESPONSE || transmission[i] < LOWEST_RESPONSE) mask[i] = Flag.lowResponse;
    else if (pixel > HIGHEST_RESPONSE) mask[i] = Flag.badPixel;
  }
  scatter(cut, response, flat.data, flat.width);
  scatter(cut, variance, flat.variance, flat.width);
  scatter(cut, mask, flat.mask, flat.width);
  return {
    lamp: spectrum,
    responseRms,
  };
}

/** Separates the detector's response and each slit's transmission from the spectrum of the lamp. */
export function normaliseFlat(
  frame: Frame,
  slits: readonly { slit: Slit; tilt?: Surface }[],
  options: FlatOptions = {},
): NormalisedFlat {
  const { width, height } = frame;
  const size = width * height;
  const flat = {
    width,
    height,
    data: new Float32Array(size).fill(1),
    variance: new Float32Array(size),
    mask: new Uint16Array(size),
  };
  return {
    flat,
    slits: slits.map(({ slit, tilt }) => normaliseSlit(cutSlit(frame, slitGrid(slit, tilt)), flat, options)),
  };
}
