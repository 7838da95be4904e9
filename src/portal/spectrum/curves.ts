// What the spectrum plot draws.
import { quantile } from '../../numeric/statistics.js';
import { SPEED_OF_LIGHT } from '../../spectro/constants.js';
import { isBad } from '../../spectro/detector/mask.js';
import { airToVacuum, vacuumToAir } from '../../spectro/wavelength/medium.js';
import type { PlotCanvas, PlotSeries } from '../plot/index.js';
import { firstFrom, padSpan, type Span } from '../plot/window.js';
import type { LoadedSpectrum } from './load-spectrum.js';
import { smooth } from './smooth.js';

/** A median of the good rows' size, from a sample of them. */
function levelOf({ spectrum: { flux, quality } }: LoadedSpectrum): number {
  const stride = Math.ceil(flux.length / 5000);
  return quantile(flux.filter((_, i) => i % stride === 0 && !isBad(quality[i])).map(Math.abs), 0.5);
}

/** The power of ten that the axis leaves out, so that its ticks are short. */
export function axisPower(loaded: LoadedSpectrum): number {
  const level = levelOf(loaded);
  return level > 0 && level < 1e-3 ? Math.floor(Math.log10(level)) : 0;
}

export const unitText = (unit: string): string => unit.replace('erg cm-2 s-1 Angstrom-1', 'erg s⁻¹ cm⁻² Å⁻¹');

export const powerText = (power: number): string =>
  power === 0 ? '' : `10${String(power).replace(/./g, (sign) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(sign)] ?? '⁻')} `;

/** An overlay's wavelengths in the medium of the main spectrum and, if its BERV is known, in the frame of rest too. */
function waveLike(main: LoadedSpectrum, { spectrum, medium, frame, header }: LoadedSpectrum): Float64Array {
  if (medium === main.medium && frame === main.frame) return spectrum.wave;
  const stretch = (of: string) => (of === 'barycentric' ? 1 + (header.number('BERV') ?? 0) / SPEED_OF_LIGHT : 1);
  const change = medium === main.medium ? (at: number) => at : medium === 'air' ? airToVacuum : vacuumToAir;
  return spectrum.wave.map((at) => change(at / stretch(frame)) * stretch(main.frame));
}

export interface CurveOptions {
  /** Rows in the running mean. */
  smoothing: number;
  errors: boolean;
  sky: boolean;
  masked: boolean;
  /** Overlays take the main spectrum's median. Those in another unit always do. */
  matched: boolean;
}

/** The main spectrum comes first, then the overlays. `scale` multiplies every value. */
export function spectrumCurves(all: readonly LoadedSpectrum[], options: CurveOptions, scale: number): PlotSeries[] {
  const [main] = all;
  const { wave, flux, sky, quality } = main.spectrum;
  const curves = all.map((each, index): PlotSeries => {
    const scaled = index > 0 && (options.matched || each.unit !== main.unit);
    const factor = scale * ((scaled && levelOf(main) / levelOf(each)) || 1);
    const error = options.smoothing > 1 ? each.summedError : each.spectrum.error;
    const smoothed = smooth({ ...each.spectrum, error }, options.smoothing);
    return {
      label: each.product.name + (scaled ? ' (scaled)' : ''),
      kind: 'steps',
      x: waveLike(main, each),
      y: smoothed.flux.map((value) => value * factor),
      error: options.errors && index === 0 ? smoothed.error.map((value) => value * factor) : undefined,
    };
  });
  if (options.masked) {
    const y = flux.map((value, i) => (isBad(quality[i]) ? value * scale : NaN));
    curves.push({ label: 'Masked', kind: 'steps', x: wave, y, color: '--refused', unscaled: true });
  }
  if (options.sky) {
    const y = smooth({ ...main.spectrum, flux: sky }, options.smoothing).flux.map((value) => value * scale);
    curves.push({ label: 'Sky', kind: 'steps', x: wave, y, color: '--series-6' });
  }
  return curves;
}

/**
 * A y window that holds every value that stands clear of its own error, so that lines stay whole while the noisy ends
 * of a flux-calibrated spectrum do not flatten the rest.
 */
export function signalWindow(
  { x, y }: PlotSeries,
  error: ArrayLike<number>,
  scale: number,
  shown: Span,
): Span | undefined {
  const [start, end] = shown.map((at) => firstFrom(x, at));
  const sample: number[] = [];
  for (let i = start, stride = Math.ceil((end - start) / 2000); i < end; i++) {
    if (i % stride === 0 && !Number.isNaN(y[i])) sample.push(y[i]);
  }
  if (sample.length === 0) return undefined;
  const level = quantile(sample, 0.5);
  let [low, high] = [quantile(sample, 0.02), quantile(sample, 0.98)];
  for (let i = start; i < end; i++) {
    if (!(Math.abs(y[i] - level) > (5 * scale * error[i] || 0))) continue;
    if (y[i] < low) low = y[i];
    if (y[i] > high) high = y[i];
  }
  return padSpan([low, high], 0.1);
}

/** Shades the masked rows, each at least a screen pixel wide. */
export function drawMasked(
  { context, toX, x: shown, height, color }: PlotCanvas,
  { spectrum: { wave, quality } }: LoadedSpectrum,
): void {
  const edge = (i: number) => toX((wave[Math.max(0, i - 1)] + wave[Math.min(wave.length - 1, i)]) / 2);
  context.beginPath();
  for (let i = Math.max(0, firstFrom(wave, shown[0]) - 1); i < wave.length && !(wave[i - 1] > shown[1]); i++) {
    if (!isBad(quality[i])) continue;
    const from = edge(i);
    while (i + 1 < wave.length && isBad(quality[i + 1])) i++;
    context.rect(from, 0, Math.max(1, edge(i + 1) - from), height);
  }
  context.fillStyle = color('--refused');
  context.globalAlpha = 0.1;
  context.fill();
  context.globalAlpha = 1;
}
