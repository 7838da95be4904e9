import {
  defineWork,
  divideByLight,
  readyForWork,
  shareWork,
  evaluateSpline,
  medianFilter,
  weighFactor,
  type SplineGrid,
  type ThreadPool,
} from '../../kernels/index.js';
import { fitSpline, rescaled, splineGridOver } from '../../numeric/spline.js';
import { clamp, median, quantile } from '../../numeric/statistics.js';
import type { Surface } from '../../numeric/surface.js';
import type { Frame, Master } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { clippedSigma } from '../detector/noise.js';
import { cutSlit, type Cutout } from '../slits/cutout.js';
import { scatter, scatterTransposed, slitGrid } from '../slits/slit-grid.js';
import { slitLength, type Slit } from '../slits/slit.js';

import { fringeShare } from './fringes.js';
import { HIGHEST_RESPONSE, LOWEST_RESPONSE } from './response-limits.js';

export interface FlatOptions {
  /** Pixels between the knots of the lamp's spectrum. Finer structure counts as detector response. */
  knotSpacing?: number;
  /** Whether the result includes the transmission along the slit. */
  illumination?: boolean;
  /** Whether it includes, where the flat is fringed, the ripple that the whole slit shares. */
  fringes?: boolean;
  /** The result has its axes swapped, which costs less than swapping them afterwards. */
  transposed?: boolean;
  pool?: ThreadPool;
}

export interface NormalisedFlat {
  /** The response to divide by: 1 outside the slits, and near 1 where the lamp is too faint to show it. */
  flat: Master;
  /** For each slit: the lamp's spectrum in adu by column, and the rms of the pixel response. */
  slits: { lamp: Float32Array; responseRms: number }[];
}

const EDGE = 3;
/** Below this share of its peak, much of the lamp's light is scattered from elsewhere and can fake a defect. */
const SCATTERED_SHARE = 0.02;
/** The lamp has an edge where it falls to this share from one knot to the next. A spline rings for so many knots. */
const STEEP_RATIO = 0.6;
const RINGING_KNOTS = 5;
const EDGE_KNOT_SPACING = 3;
const FRINGE_KNOT_SPACING = 100;
const DEAD_COLUMN_REACH = 80;

/** `data = lamp * transmission`, for each pixel of a slit. */
interface LightModel {
  lamp: Float32Array;
  transmission: Float32Array;
}

/** Bridges and dark ends pull the mean transmission down, and must not brighten the rest. */
function setTypicalToOne(transmission: Float32Array, { columns, rows }: Cutout): void {
  const middle = transmission.subarray((columns >> 1) * rows, ((columns >> 1) + 1) * rows);
  const typical = median(middle.filter((value) => value > 0.7)) || 1;
  for (let i = 0; i < transmission.length; i++) transmission[i] /= typical;
}

/** Fits one factor of a slit's light anew, given the other. A first fit has no estimate by which to leave pixels out. */
interface FactorFits {
  lamp(model: LightModel, knotSpacing: number, pass: { first: boolean; terms?: 1 }): void;
  transmission(model: LightModel, first: boolean): void;
}

function factorFits(cut: Cutout, pool?: ThreadPool): FactorFits {
  const { slit, s, u } = cut;
  const half = slitLength(slit) / 2;
  const along = rescaled(s, 0, half);
  const samples = { value: new Float32Array(s.length), weight: new Float32Array(s.length) };
  const fitInto = (into: Float32Array, knots: SplineGrid, at: { u: Float32Array; s: Float32Array }): Float32Array =>
    evaluateSpline(at, knots, fitSpline({ ...at, ...samples }, knots, pool), into, { pool });
  return {
    lamp({ lamp, transmission }, knotSpacing, { first, terms }) {
      const reach = half - Math.min(EDGE, half / 3);
      weighFactor(cut, { other: transmission, own: first ? undefined : lamp, reach }, samples);
      fitInto(lamp, splineGridOver(slit.start, slit.end - 1, knotSpacing, terms ?? (half > 40 ? 3 : 2)), {
        u,
        s: along,
      });
    },
    transmission({ lamp, transmission }, first) {
      weighFactor(cut, { other: lamp, own: first ? undefined : transmission, reach: Infinity }, samples);
      fitInto(transmission, splineGridOver(-half, half, 0.7), { u: s, s });
    },
  };
}

/** Fits the lamp against wavelength and the transmission against the slit coordinate, by turns. */
function modelLight(cut: Cutout, knotSpacing: number, fit: FactorFits): LightModel {
  const model = { lamp: new Float32Array(cut.s.length), transmission: new Float32Array(cut.s.length).fill(1) };
  // The first pass leaves every trend along the slit to the transmission; the second fits its change with colour.
  fit.lamp(model, knotSpacing, { first: true, terms: 1 });
  fit.transmission(model, true);
  setTypicalToOne(model.transmission, cut);
  fit.lamp(model, knotSpacing, { first: false });
  fit.transmission(model, false);
  return model;
}

/** The spread of the true pixel response, from where the lamp is brighter than `bright`. */
function responseSpread(cut: Cutout, { lamp, transmission }: LightModel, bright: number): number {
  const stride = 2 * Math.floor(lamp.length / 30_000) + 1;
  const ratios = new Float64Array(Math.ceil(lamp.length / stride)).fill(NaN);
  const noises = ratios.slice();
  for (let i = 0, k = 0; i < lamp.length; i += stride, k++) {
    const model = lamp[i] * transmission[i];
    if (cut.mask[i] !== 0 || !(model > bright)) continue;
    ratios[k] = cut.data[i] / model;
    noises[k] = (cut.floor[i] + cut.shot[i] * model) / (model * model);
  }
  return Math.sqrt(Math.max(1e-6, clippedSigma(ratios) ** 2 - median(noises)) || 1e-4);
}

/** The columns near a place where the lamp changes faster than its knots can follow, as at the edge of a filter. */
function steepColumns(lamp: Float32Array, knotSpacing: number): Uint8Array {
  const [step, bright] = [Math.ceil(knotSpacing), 0.1 * quantile(lamp, 0.95)];
  const steep = new Uint8Array(lamp.length);
  for (let column = 0; column + step < lamp.length; column++) {
    const high = Math.max(lamp[column], lamp[column + step]);
    if (high > bright && Math.min(lamp[column], lamp[column + step]) < STEEP_RATIO * high)
      steep.fill(1, Math.max(0, column - RINGING_KNOTS * step), column + (RINGING_KNOTS + 1) * step);
  }
  return steep;
}

/** A spline rings beside a sharp edge, and the rings would pass for response. There a finer one takes its place. */
function followEdges(cut: Cutout, model: LightModel, knotSpacing: number, fit: FactorFits): void {
  const steep = steepColumns(centralLamp(cut, model), knotSpacing);
  if (!steep.includes(1)) return;
  const fine = modelLight(cut, EDGE_KNOT_SPACING, fit);
  for (let column = 0; column < cut.columns; column++) {
    const [from, to] = [column * cut.rows, (column + 1) * cut.rows];
    if (steep[column] === 0) continue;
    model.lamp.set(fine.lamp.subarray(from, to), from);
    model.transmission.set(fine.transmission.subarray(from, to), from);
  }
}

function moveTowards(lamp: Float32Array, stiff: Float32Array, share: number, from: number, to: number): void {
  // A larger swing is the edge of a filter or of the detector.
  for (let i = from; i < to; i++) lamp[i] *= 1 + share * (clamp(stiff[i] / lamp[i] - 1, -0.25, 0.25) || 0);
}

/** A close fit takes the part of the fringes that the whole slit shares for the lamp's spectrum. There a stiff one takes its place. */
function leaveFringes(cut: Cutout, model: LightModel, fit: FactorFits): void {
  const share = fringeShare(cut, model, 0.03 * quantile(centralLamp(cut, model), 0.95));
  if (share.every((value) => value === 0)) return;
  const { lamp, transmission } = model;
  const stiff = { lamp: new Float32Array(lamp.length), transmission };
  fit.lamp(stiff, FRINGE_KNOT_SPACING, { first: true, terms: 1 });
  fit.lamp(stiff, FRINGE_KNOT_SPACING, { first: false });
  share.forEach((part, column) => {
    if (part !== 0) moveTowards(lamp, stiff.lamp, part, column * cut.rows, (column + 1) * cut.rows);
  });
}

/** A gap between chips or the rim of one is dark all along the slit, and so passes for a dip in the lamp's spectrum. */
function flagDeadColumns({ columns, rows, mask }: Cutout, lamp: Float32Array): void {
  const around = medianFilter({ width: columns, height: 1, data: lamp }, DEAD_COLUMN_REACH, 0);
  const bright = 0.05 * quantile(lamp, 0.95);
  around.forEach((level, column) => {
    if (level > bright && lamp[column] < LOWEST_RESPONSE * level)
      mask.fill(Flag.lowResponse, column * rows, (column + 1) * rows);
  });
}

function centralLamp({ columns, rows }: Cutout, { lamp }: LightModel): Float32Array {
  return Float32Array.from({ length: columns }, (_, column) => lamp[column * rows + (rows >> 1)]);
}

function normaliseSlit(cut: Cutout, options: FlatOptions): NormalisedFlat['slits'][number] {
  const { knotSpacing = clamp(cut.columns / 100, 8, 16), illumination = true, pool } = options;
  const fit = factorFits(cut, pool);
  const model = modelLight(cut, knotSpacing, fit);
  if (options.knotSpacing === undefined) followEdges(cut, model, knotSpacing, fit);
  if (options.fringes) leaveFringes(cut, model, fit);
  const lamp = centralLamp(cut, model);
  const responseRms = responseSpread(cut, model, quantile(lamp, 0.5));

  divideByLight(cut, model, {
    spread: responseRms,
    scatteredLight: SCATTERED_SHARE * quantile(lamp, 0.95),
    illumination,
    low: { limit: LOWEST_RESPONSE, flag: Flag.lowResponse },
    high: { limit: HIGHEST_RESPONSE, flag: Flag.badPixel },
  });
  flagDeadColumns(cut, lamp);
  return { lamp, responseRms };
}

/** Of the cut-out, only what goes back onto the detector is returned. */
export const NORMALISE_SLIT = defineWork(
  'normalise-slit',
  ({ frame, slit, tilt, options }: { frame: Frame; slit: Slit; tilt?: Surface; options: FlatOptions }, pool) => {
    const cut = cutSlit(frame, slitGrid(slit, tilt));
    const light = normaliseSlit(cut, { ...options, pool });
    const { columns, rows, firstRow, sOrigin, sStep, data, floor, mask } = cut;
    return { cut: { slit, columns, rows, firstRow, sOrigin, sStep, data, floor, mask }, light };
  },
);

/** Separates the detector's response and each slit's transmission from the spectrum of the lamp. */
export function normaliseFlat(
  frame: Frame,
  slits: readonly { slit: Slit; tilt?: Surface }[],
  options: FlatOptions = {},
): NormalisedFlat {
  const [width, height] = options.transposed ? [frame.height, frame.width] : [frame.width, frame.height];
  const place = options.transposed ? scatterTransposed : scatter;
  const size = width * height;
  const flat = {
    width,
    height,
    data: new Float32Array(size).fill(1),
    variance: new Float32Array(size),
    mask: new Uint16Array(size),
  };
  const { pool, ...plain } = options;
  const shared = readyForWork(frame, slits.length, pool);
  const outputs = shareWork(
    NORMALISE_SLIT,
    slits,
    ({ slit, tilt }) => ({ frame: shared, slit, tilt, options: plain }),
    pool,
  );
  return {
    flat,
    slits: Array.from(outputs, ({ cut, light }) => {
      place(cut, cut.data, flat.data, width);
      place(cut, cut.floor, flat.variance, width);
      place(cut, cut.mask, flat.mask, width);
      return light;
    }),
  };
}
