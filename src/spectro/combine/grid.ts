import { median } from '../../numeric/statistics.js';
import { isBad } from '../detector/mask.js';
import type { Spectrum } from '../extract/spectrum.js';
import { pixelEdges, pixelWidths } from '../flux/tables.js';
import { Refusal } from '../verdict.js';
import { SPEED_OF_LIGHT } from '../constants.js';

export interface GridOptions {
  /** `first` is the first spectrum's pixels, carried on by those of spectra that reach further. */
  grid?: 'first' | 'linear' | 'log';
  /** Angstrom for `linear`, km/s for `log`. Absent: about the finest spectrum's median pixel. */
  step?: number;
}

type Sampling = Pick<Spectrum, 'wave' | 'quality'>;

const MOST_ROWS = 500_000;
/** A spectrum that reaches fewer pixels than this beyond the first is a repeat of it, not another arm. */
const LEAST_EXTENSION = 10;

/** The wavelengths from the first good pixel to the last. */
function goodSpan({ wave, quality }: Sampling): Float64Array {
  const isGood = (flags: number) => !isBad(flags);
  return wave.subarray(Math.max(0, quality.findIndex(isGood)), quality.findLastIndex(isGood) + 1);
}

function checkRows(count: number): void {
  if (count >= 2 && count <= MOST_ROWS) return;
  throw new Refusal('bad-grid', `The grid would have ${count} rows, not 2 to ${MOST_ROWS}. Choose another step.`);
}

/** Carries rising wavelengths, which are good up to `end`, on with the pixels of each span that goes well beyond. */
function extendUpwards(base: number[], end: number, spans: number[][]): number[] {
  let wave = base;
  for (const span of spans.toSorted((a, b) => a[0] - b[0])) {
    const pixel = median(pixelWidths(span));
    const beyond = span.filter((at) => at > end + pixel / 2);
    if (beyond.length < LEAST_EXTENSION) continue;
    // Rows across a gap keep the pixels on its sides from being taken for wide ones.
    const steps = Math.max(1, Math.round((beyond[0] - end) / pixel));
    checkRows(wave.length + steps);
    const gap = Array.from({ length: steps - 1 }, (_, i) => end + ((i + 1) * (beyond[0] - end)) / steps);
    wave = [...wave.filter((at) => at <= end), ...gap, ...beyond];
    end = beyond[beyond.length - 1];
  }
  return wave;
}

function nativeGrid(first: Float64Array, [own, ...others]: Float64Array[]): Float64Array {
  const mirrored = (wave: ArrayLike<number>) => Array.from(wave, (at) => -at).reverse();
  const redward = extendUpwards(
    [...first],
    own[own.length - 1],
    others.map((span) => [...span]),
  );
  return Float64Array.from(mirrored(extendUpwards(mirrored(redward), -own[0], others.map(mirrored))));
}

/** Bin centres, evenly spaced over all the spans. Without a step they fill that range exactly. */
function evenGrid(spans: Float64Array[], step?: number): Float64Array {
  const edges = spans.map(pixelEdges);
  const low = Math.min(...edges.map((each) => each[0]));
  const range = Math.max(...edges.map((each) => each[each.length - 1])) - low;
  const finest = Math.min(...spans.map((span) => median(pixelWidths(span))));
  const count = step ? Math.floor(range / step + 1e-6) : Math.round(range / finest);
  checkRows(count);
  return Float64Array.from({ length: count }, (_, i) => low + (i + 0.5) * (step ?? range / count));
}

/** The wavelengths of a grid that holds the good pixels of all these spectra. */
export function commonGrid(spectra: readonly Sampling[], { grid = 'first', step }: GridOptions = {}): Float64Array {
  const usable = spectra.filter((spectrum) => goodSpan(spectrum).length >= 2);
  if (usable.length === 0) throw new Refusal('all-masked', 'There are no good rows to resample.');
  const spans = usable.map(goodSpan);
  if (grid === 'first') return nativeGrid(usable[0].wave, spans);
  if (grid === 'linear') return evenGrid(spans, step);
  const logarithms = spans.map((span) => span.map(Math.log));
  return evenGrid(logarithms, step && step / SPEED_OF_LIGHT).map(Math.exp);
}
