import { gaussianSmooth } from '../../numeric/gaussian.js';
import { bridgeGaps, sampleAt } from '../../numeric/interpolate.js';
import { addPolynomials, polynomialOf } from '../../numeric/polynomial.js';
import { clamp, clippedMean, runningMedian } from '../../numeric/statistics.js';
import type { Frame, Master } from '../detector/frame.js';
import { isBad } from '../detector/mask.js';
import { type Cutout, cutSlit } from '../slits/cutout.js';
import { scatter, type SlitGrid, slitGrid } from '../slits/slit-grid.js';
import { middleColumn, type Slit, slitCentreAt, slitLength } from '../slits/slit.js';

/** An order with the dark lanes on both its sides. Distances are in pixels from its centre. */
export interface OrderStrip {
  slit: Slit;
  /** It reaches to the far side of both lanes. */
  grid: SlitGrid;
  /** Light within this distance is the order's. */
  reach: number;
  /** The middle of the lane below and of that above, and half the width of each. */
  lanes: [number, number];
  laneReach: number;
}

/** Columns whose lane pixels make one level. */
const BLOCK = 24;

function stripSlit(slit: Slit, reach: number): Slit {
  const sum = addPolynomials(slit.lower, slit.upper);
  const centre = { ...sum, coefficients: sum.coefficients.map((term) => term / 2) };
  const [lower, upper] = [-reach, reach].map((offset) => addPolynomials(centre, polynomialOf([offset])));
  return { ...slit, lower, upper };
}

/** The slits must be in order of y, with ids that skip a missing order. */
export function orderStrips(slits: readonly Slit[]): OrderStrip[] {
  return slits.map((slit, k) => {
    const half = slitLength(slit) / 2;
    const pitchTo = (other?: Slit): number | undefined => {
      if (!other) return undefined;
      const x = clamp(middleColumn(slit), other.start, other.end - 1);
      return Math.abs((slitCentreAt(other, x) - slitCentreAt(slit, x)) / (other.id - slit.id));
    };
    const [below, above] = [pitchTo(slits[k - 1]), pitchTo(slits[k + 1])];
    const laneAt = (pitch = Infinity): number => Math.min(pitch / 2, half + 10);
    const [low, high] = [laneAt(below ?? above), laneAt(above ?? below)];
    const nearest = Math.min(low, high);
    const laneReach = clamp((nearest - half) / 4, 0.75, 2.5);
    const grid = slitGrid(stripSlit(slit, Math.max(low, high) + laneReach));
    return { slit, grid, reach: Math.max(1, nearest - laneReach - 0.25), lanes: [-low, high], laneReach };
  });
}

/** The level of one lane in every column. */
function laneLevels({ columns, rows, s, data, mask }: Cutout, middle: number, reach: number): Float64Array {
  const blocks = Math.max(1, Math.round(columns / BLOCK));
  const size = columns / blocks;
  const scratch = new Float64Array(Math.ceil(size + 1) * rows);
  const levels = Float64Array.from({ length: blocks }, (_, block) => {
    let count = 0;
    for (let i = Math.round(block * size) * rows, end = Math.round((block + 1) * size) * rows; i < end; i++)
      if (Math.abs(s[i] - middle) <= reach && !isBad(mask[i])) scratch[count++] = data[i];
    return count >= BLOCK / 3 ? clippedMean(scratch.subarray(0, count)) : NaN;
  });
  if (!levels.some(Number.isFinite)) return new Float64Array(columns).fill(NaN);
  const smooth = gaussianSmooth(runningMedian(bridgeGaps(levels), 1), 1.2);
  return Float64Array.from({ length: columns }, (_, column) => sampleAt(smooth, (column + 0.5) / size - 0.5));
}

/** The scattered light on a strip's grid: smooth along each lane, and straight from one lane to the other. */
function lightBetweenLanes(cut: Cutout, { lanes, laneReach }: OrderStrip): Float32Array {
  const [below, above] = lanes.map((middle) => laneLevels(cut, middle, laneReach));
  const light = new Float32Array(cut.data.length);
  for (let column = 0; column < cut.columns; column++) {
    // A lane may lie off the detector.
    const low = Number.isNaN(below[column]) ? above[column] || 0 : below[column];
    const slope = (above[column] - low) / (lanes[1] - lanes[0]) || 0;
    for (let i = column * cut.rows, end = i + cut.rows; i < end; i++) light[i] = low + slope * (cut.s[i] - lanes[0]);
  }
  return light;
}

/** Writes an order's own pixels, and no neighbour's, into an image of the detector. */
export function paintStrip<T extends Float32Array | Uint16Array>(
  { grid, slit, reach }: OrderStrip,
  values: T,
  detector: T,
  width: number,
): void {
  scatter({ ...grid, slit: stripSlit(slit, reach + 1) }, values, detector, width);
}

/** Takes the light that lies between the orders from under them, in place, and keeps its noise. Returns that light. */
export function subtractScatteredLight(frame: Frame, strips: readonly OrderStrip[]): Float32Array {
  const light = new Float32Array(frame.data.length);
  for (const strip of strips)
    paintStrip(strip, lightBetweenLanes(cutSlit(frame, strip.grid), strip), light, frame.width);
  for (let i = 0; i < light.length; i++) {
    frame.data[i] -= light[i];
    if (light[i] > 0) frame.floor[i] += light[i] / frame.gain;
  }
  return light;
}

/** An order's own pixels. The others are flagged as outside. */
export function cutOrder(frame: Frame, { grid, reach }: OrderStrip, flat?: Master): Cutout {
  return cutSlit(frame, grid, { flat, margin: slitLength(grid.slit) / 2 - reach - 0.5 });
}
