import type { Slot } from './arena.js';
import { inBands, runJob } from './job.js';

/** The pixels of a row that share one offset. */
export const PATTERN_TILE = 32;
const BAND_ROWS = 16;

/** A part of an image whose rows are `width` long. */
export interface ImagePart {
  width: number;
  x0: number;
  x1: number;
  y0: number;
  y1: number;
}

/** A value for each column of a part, and for each tile of each of its rows. */
export interface Pattern {
  ofColumn: Float64Array;
  /** By row, then tile. */
  ofRun: Float64Array;
  tiles: number;
}

export interface Shrinking {
  /** The share of a pixel's departure from the pattern that stays, and of its variance. */
  kept: number;
  varianceShare: number;
  /** A pixel whose departure, squared, reaches this many variances stays as it is. */
  outlier: number;
}

/** Copies some rows of a part in, padded to whole vectors. `takeBack` copies them out again. */
function putRows(slot: Slot, pixels: Float32Array, { width, x0, x1, y0 }: ImagePart, start: number, end: number) {
  const [columns, pitch] = [x1 - x0, 4 * Math.ceil((x1 - x0) / 4)];
  const address = slot.reserve(4 * pitch * (end - start));
  const rows = Array.from({ length: end - start }, (_, k) =>
    pixels.subarray((y0 + start + k) * width + x0).subarray(0, columns),
  );
  rows.forEach((row, k) =>
    slot
      .view(Float32Array, address + 4 * k * pitch, pitch)
      .fill(NaN, columns)
      .set(row),
  );
  return { address, pitch, takeBack: () => rows.forEach((row, k) => slot.take(address + 4 * k * pitch, row)) };
}

/** The sums of the pixels' departures from `level`. One beyond `reach` counts as that much, and NaN as none. */
export function sumDepartures(data: Float32Array, part: ImagePart, level: number, reach: number): Pattern {
  const [columns, rows] = [part.x1 - part.x0, part.y1 - part.y0];
  const tiles = Math.ceil(columns / PATTERN_TILE);
  const sums = { ofColumn: new Float64Array(columns), ofRun: new Float64Array(rows * tiles), tiles };
  const bands = inBands(rows, BAND_ROWS, (slot, start, end) => {
    const { address, pitch } = putRows(slot, data, part, start, end);
    const runs = sums.ofRun.subarray(start * tiles, end * tiles);
    // Each band goes on from the sums of the one before.
    const [ofColumn, ofRun] = [slot.put(sums.ofColumn), slot.reserve(runs.byteLength)];
    return {
      args: [address, pitch, end - start, PATTERN_TILE, level, reach, ofColumn, ofRun],
      collect() {
        slot.take(ofColumn, sums.ofColumn);
        slot.take(ofRun, runs);
      },
    };
  });
  runJob({ kernel: 'sumDepartures', nanoseconds: 0, ...bands });
  return sums;
}

/** Draws the pixels of a part towards a pattern, in place. */
export function shrinkDepartures(
  { data, variance }: { data: Float32Array; variance: Float32Array },
  part: ImagePart,
  { ofColumn, ofRun, tiles }: Pattern,
  { kept, varianceShare, outlier }: Shrinking,
): void {
  const bands = inBands(part.y1 - part.y0, BAND_ROWS, (slot, start, end) => {
    const [values, spread] = [data, variance].map((pixels) => putRows(slot, pixels, part, start, end));
    const rows = [values.address, spread.address, values.pitch, end - start, PATTERN_TILE];
    const pattern = [slot.put(ofColumn), slot.put(ofRun.subarray(start * tiles, end * tiles))];
    return {
      args: [...rows, ...pattern, 1 - kept, varianceShare, outlier],
      collect() {
        values.takeBack();
        spread.takeBack();
      },
    };
  });
  runJob({ kernel: 'shrinkDepartures', nanoseconds: 0, ...bands });
}
