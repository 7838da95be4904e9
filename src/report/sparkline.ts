import type { Hdu } from '../formats/index.js';
import { readSpectrumProduct } from '../recipes/products/read-spectrum.js';
import { isBad } from '../spectro/detector/mask.js';

export interface Sparkline {
  /** Of the flux. */
  unit: string;
  wave: number[];
  /** The mean of a bin's unmasked rows; null where it has none. */
  flux: (number | null)[];
}

const MOST_POINTS = 240;

export function sparkline(hdus: readonly Hdu[]): Sparkline {
  const { spectrum, unit } = readSpectrumProduct(hdus);
  const rows = spectrum.wave.length;
  const points = Math.min(rows, MOST_POINTS);
  const line: Sparkline = { unit, wave: [], flux: [] };
  for (let k = 0; k < points; k++) {
    const [start, end] = [Math.floor((k * rows) / points), Math.floor(((k + 1) * rows) / points)];
    const good = spectrum.flux.subarray(start, end).filter((_, i) => !isBad(spectrum.quality[start + i]));
    line.wave.push(Number(((spectrum.wave[start] + spectrum.wave[end - 1]) / 2).toFixed(2)));
    line.flux.push(good.length > 0 ? Number((good.reduce((a, b) => a + b) / good.length).toPrecision(4)) : null);
  }
  return line;
}
