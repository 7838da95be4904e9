import { median, quantile, runningMedian, type Values } from '../../../numeric/index.js';
import { findPeaks, type Peak } from '../../wavelength/peaks.js';
import { localRanks } from './local-ranks.js';

export interface EchelleArcOrder {
  /** Steps by one from each order to the next, in either direction, and skips a missing order. */
  index: number;
  /** By detector x, NaN where the order is off the frame. */
  flux: Values;
  /** Non-zero where a pixel is saturated. */
  saturated?: Uint8Array;
}

export interface RankedPeak extends Peak {
  /** Its place by height among its neighbours, scaled to the order's `width`. The blaze does not change it. */
  rank: number;
}

export interface MeasuredOrder {
  /** As the caller counted it. */
  givenIndex: number;
  /** The same, unless the lines show a miscount. */
  index: number;
  /** The first and last pixel with data. */
  extent: [number, number];
  /** The middle and the length of the stretch that holds most of the lines. */
  centre: number;
  width: number;
  fwhm: number;
  peaks: RankedPeak[];
}

function extentOf(flux: Values): [number, number] {
  let [first, last] = [0, flux.length - 1];
  while (first < last && !Number.isFinite(flux[first])) first++;
  while (last > first && !Number.isFinite(flux[last])) last--;
  return [first, last];
}

/** The peaks of each order, by rising index. */
export function measureOrders(orders: readonly EchelleArcOrder[]): MeasuredOrder[] {
  const sorted = orders.toSorted((a, b) => a.index - b.index);
  const found = sorted.map(({ flux, saturated }) => findPeaks(flux, { saturated }));
  // The focus changes slowly, so an order that disagrees with its neighbours was misled by saturation or noise.
  const ownWidths = found.map(({ fwhm }) => fwhm);
  const widths = runningMedian(ownWidths, 2);
  return sorted.map(({ index, flux, saturated }, i) => {
    const agrees = Math.abs(Math.log(ownWidths[i] / widths[i])) < 0.15;
    const { peaks, fwhm } = agrees ? found[i] : findPeaks(flux, { saturated, fwhm: widths[i] || median(ownWidths) });
    const extent = extentOf(flux);
    const positions = peaks.map(({ position }) => position);
    const [low, high] = peaks.length >= 8 ? [quantile(positions, 0.04), quantile(positions, 0.96)] : extent;
    const heights = peaks.map(({ height }) => height);
    const ranks = localRanks(positions, heights, high - low);
    const ranked = peaks.map((peak, k) => ({ ...peak, rank: ranks[k] }));
    return { givenIndex: index, index, extent, centre: (low + high) / 2, width: high - low, fwhm, peaks: ranked };
  });
}
