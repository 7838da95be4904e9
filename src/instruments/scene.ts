import type { Image } from '../numeric/image.js';
import { MAD_TO_SIGMA, median, quantileInPlace } from '../numeric/statistics.js';
import type { PixelStatistics } from './pixel-statistics.js';
import { findRidges, PLACES_KEPT, type Ridges } from './ridges.js';

/** The level of a part of the frame and the scatter of its pixels, in adu. */
export interface Patch {
  level: number;
  noise: number;
}

export interface AxisScene extends Ridges {
  /** Adu: how much the level changes gradually along the axis. A step between amplifiers does not count. */
  slope: number;
}

/** The large shapes in a frame, measured alike on both axes. */
export interface Scene {
  /** The darkest and the brightest tenth. */
  dim: Patch;
  bright: Patch;
  /** The number of round sources that are wider than a cosmic ray. */
  stars: number;
  x: AxisScene;
  y: AxisScene;
}

/** Pixels. A smaller frame shows too little to overrule its header. */
const SHORTEST_SIDE = 48;
const CELLS = 16;
const CELL_SAMPLES = 7;
const STAR_RADIUS = 10;
const MOST_STARS = 50;
/** Pixels. */
const SAME_RIDGE = 8;
/** Keeps the places on one amplifier apart from those on the next. */
const AMPLIFIER_OFFSET = 100_000;

const PATCH_VALUES = new Float64Array(CELL_SAMPLES ** 2);
const PATCH_STEPS = new Float64Array(CELL_SAMPLES ** 2);

const samplePlace = (cell: number, k: number, length: number) =>
  Math.floor(length * (0.05 + (0.9 * (cell + k / CELL_SAMPLES)) / CELLS));

function patchAt({ width, height, data }: Image, column: number, row: number): Patch {
  let count = 0;
  for (let j = 0; j < CELL_SAMPLES; j++) {
    const start = samplePlace(row, j, height) * width;
    for (let k = 0; k < CELL_SAMPLES; k++) {
      const i = start + samplePlace(column, k, width);
      const step = data[i] - data[i + 1] - data[i + width] + data[i + width + 1];
      if (!Number.isFinite(step)) continue;
      PATCH_VALUES[count] = data[i];
      PATCH_STEPS[count++] = Math.abs(step);
    }
  }
  const [level, step] = [quantileInPlace(PATCH_VALUES, count, 0.5), quantileInPlace(PATCH_STEPS, count, 0.5)];
  return { level, noise: (MAD_TO_SIGMA * step) / 2 };
}

/** The steepest of the rows of cells, since the slit may light only a few. */
function slopeOf(rows: Patch[][]): number {
  const slopes = rows.map((row) => {
    const steps = row.slice(1).map(({ level }, i) => Math.abs(level - row[i].level) || 0);
    return CELLS * median(steps);
  });
  return slopes.sort((a, b) => b - a)[2];
}

/** The first place from `from` on, in steps of two, that stands `least` above four points around it; else `end`. */
function nextSummit(data: Float32Array, width: number, from: number, end: number, least: number): number {
  const apart = STAR_RADIUS * width;
  for (let i = from; i < end; i += 2) {
    const limit = data[i] - least;
    if (
      data[i + STAR_RADIUS] < limit &&
      data[i - STAR_RADIUS] < limit &&
      data[i + apart] < limit &&
      data[i - apart] < limit
    )
      return i;
  }
  return end;
}

function countStars({ width, height, data }: Image, noise: number): number {
  const ringAt = (r: number, d: number) => [r, r * width, d * (width + 1), d * (width - 1)].flatMap((o) => [o, -o]);
  const [ring, core] = [ringAt(STAR_RADIUS, Math.round(0.7 * STAR_RADIUS)), ringAt(1, 1)];
  const least = 8 * noise;
  const isStar = (i: number) => {
    const sky = Math.max(...ring.map((offset) => data[i + offset]));
    const edge = sky + 0.35 * (data[i] - sky);
    return data[i] - sky > least && core.every((offset) => data[i + offset] > edge);
  };
  let stars = 0;
  for (let y = STAR_RADIUS; y < height - STAR_RADIUS && stars < MOST_STARS; y += 3) {
    for (let i = y * width + STAR_RADIUS, end = (y + 1) * width - STAR_RADIUS; i < end; i += 2) {
      i = nextSummit(data, width, i, end, least);
      if (i === end || !isStar(i)) continue;
      stars++;
      i += STAR_RADIUS;
    }
  }
  return stars;
}

/** Absent for a tiny image, or one that is mostly not finite. */
export function measureScene(image: Image, { low, noise }: PixelStatistics): Scene | undefined {
  if (Math.min(image.width, image.height) < SHORTEST_SIDE) return undefined;
  const indices = Array.from({ length: CELLS }, (_, i) => i);
  const rows = indices.map((row) => indices.map((column) => patchAt(image, column, row)));
  const columns = indices.map((column) => rows.map((row) => row[column]));
  const patches = rows.flat().filter(({ level }) => Number.isFinite(level));
  if (patches.length < CELLS ** 2 / 2) return undefined;
  patches.sort((a, b) => a.level - b.level);
  const tenth = Math.ceil(patches.length / 10);
  const [dim, bright] = [patches.slice(0, tenth), patches.slice(-tenth)].map((part) => ({
    level: median(part.map((patch) => patch.level)),
    noise: median(part.map((patch) => patch.noise)),
  }));
  // Whole numbers scatter by their rounding, if by nothing else.
  const levels = { unlit: low, noise: Math.max(noise, 0.3) };
  return {
    dim,
    bright,
    stars: countStars(image, Math.max(levels.noise, bright.noise)),
    x: { ...findRidges(image, 'x', levels), slope: slopeOf(rows) },
    y: { ...findRidges(image, 'y', levels), slope: slopeOf(columns) },
  };
}

const most = <T>(items: readonly T[], size: (item: T) => number) => items.reduce((a, b) => (size(b) > size(a) ? b : a));

function mergeAxis(parts: readonly AxisScene[]): AxisScene {
  const tallest = most(parts, ({ height }) => height);
  // A ridge that runs on into the next amplifier counts once.
  const runsOn = ({ places }: AxisScene) => tallest.places.some((place) => Math.abs(place - places[0]) < SAME_RIDGE);
  const apart = parts.filter((part) => part === tallest || !runsOn(part));
  const kept = Math.ceil(PLACES_KEPT / parts.length);
  return {
    ...tallest,
    count: apart.reduce((sum, { count }) => sum + count, 0),
    troughs: parts.reduce((sum, { troughs }) => sum + troughs, 0),
    slope: most(parts, ({ slope }) => slope).slope,
    places: parts.flatMap(({ places }, i) =>
      places.slice(0, Math.max(4, kept)).map((place) => place + i * AMPLIFIER_OFFSET),
    ),
  };
}

/** One scene for amplifiers in extensions: a source or a line may fall on any one of them. */
export function mergeScenes(scenes: readonly Scene[]): Scene | undefined {
  if (scenes.length < 2) return scenes[0];
  const [x, y] = (['x', 'y'] as const).map((axis) => mergeAxis(scenes.map((scene) => scene[axis])));
  return {
    dim: most(scenes, ({ dim }) => -dim.level).dim,
    bright: most(scenes, ({ bright }) => bright.level).bright,
    stars: scenes.reduce((sum, { stars }) => sum + stars, 0),
    x,
    y,
  };
}
