import { overColumns } from './over-columns.js';
import type { TracePixels } from './profile.js';
import type { SlitPixels } from './scene.js';

/** The pixels around one trace, with the sky and the other objects taken off. */
export interface Band extends TracePixels {
  /** Each pixel's index in the cut-out; -1 beyond it. */
  index: Int32Array;
}

interface Surroundings {
  cut: SlitPixels & { sOrigin: Float64Array; sStep: Float64Array };
  sky: Float32Array;
  /** The light of the other objects. */
  others?: Float32Array;
  /** Multiplies the variance of the sky. */
  noiseScale: number;
}

/** Takes all but the profile from the rows of the cut-out around each column's slit coordinate `centre`. */
export function fillBand(band: Band, centre: Float64Array, { cut, sky, others, noiseScale }: Surroundings): void {
  const read = [cut.sOrigin, cut.sStep, centre, cut.data, cut.floor, cut.shot, cut.mask, sky, others];
  const write = [band.s, band.value, band.background, band.shot, band.index];
  overColumns('fillBand', band.columns, { read, write, totals: new Float64Array(1) }, [
    cut.rows,
    band.span,
    noiseScale,
  ]);
}

/** Adds the profile times `factor * fluxes` to a plane of the cut-out. */
export function addBand(light: Float32Array, band: Band, fluxes: Float64Array, factor: number): void {
  const arrays = { read: [band.index, band.profile, fluxes], change: [light], totals: new Float64Array(1) };
  overColumns('addBand', band.columns, arrays, [light.length / band.columns, band.span, factor]);
}
