import { median, quantile, sum } from '../../numeric/index.js';
import type { CollapsedSpectrum } from '../slits/collapse.js';
import { noiseByBlock } from './identify/noise.js';
import { findPeaks, type Peak, type PeakList } from './peaks.js';

type MeasuredArc = CollapsedSpectrum & PeakList;

/** A line must stand this far above the noise to replace a saturated one. */
const DONOR_SIGNIFICANCE = 20;

/** The pixels of a saturated line, with its flanks. */
function spanOf({ saturated }: MeasuredArc, peak: Peak, fwhm: number): number[] {
  let [first, last] = [Math.floor(peak.position), Math.ceil(peak.position)];
  while (saturated[first - 1]) first--;
  while (saturated[last + 1]) last++;
  const margin = Math.ceil(fwhm / 2);
  const pixels = Array.from({ length: last - first + 1 + 2 * margin }, (_, i) => first - margin + i);
  return pixels.filter((i) => i >= 0 && i < saturated.length);
}

/** An arc whose saturated lines are redrawn from any other arc that shows them whole. */
function mended(arc: MeasuredArc, arcs: readonly MeasuredArc[]): CollapsedSpectrum {
  const [flux, saturated] = [arc.flux.slice(), arc.saturated.slice()];
  for (const peak of arc.peaks.filter((line) => line.saturated)) {
    const donors = arcs.flatMap((other) => {
      const pixels = spanOf(arc, peak, other.fwhm);
      if (pixels.some((i) => other.saturated[i] || Number.isNaN(other.flux[i]))) return [];
      return other.peaks
        .filter((line) => Math.abs(line.position - peak.position) < 0.25 * other.fwhm)
        .filter((line) => line.significance > DONOR_SIGNIFICANCE)
        .map((line) => ({ other, line, pixels }));
    });
    const donor = donors.sort((a, b) => b.line.significance - a.line.significance).at(0);
    if (!donor) continue;
    const { other, line, pixels } = donor;
    const near = (values: Float64Array) => values.subarray(Math.max(0, pixels[0] - 30), pixels[pixels.length - 1] + 30);
    const [base, donorBase] = [arc, other].map((one) => quantile(near(one.flux), 0.25));
    const flanks = pixels.filter((i) => !arc.saturated[i]);
    const ratio = sum(flanks.map((i) => arc.flux[i] - base)) / sum(flanks.map((i) => other.flux[i] - donorBase));
    const scale = Math.max(peak.height / line.height, Number.isFinite(ratio) ? ratio : 0);
    for (const i of pixels) [flux[i], saturated[i]] = [base + scale * (other.flux[i] - donorBase), 0];
  }
  return { flux, saturated };
}

/**
 * One spectrum from arcs of different lamps or exposures. A faint arc is raised toward the brightest, but never so
 * far that its noise would hide the others' lines.
 */
export function mergeArcs(spectra: readonly CollapsedSpectrum[]): CollapsedSpectrum {
  if (spectra.length === 1) return spectra[0];
  const arcs = spectra.map((arc) => ({ ...arc, ...findPeaks(arc.flux, { saturated: arc.saturated }) }));
  const heights = arcs.map(({ peaks }) => Math.max(0, ...peaks.map(({ height }) => height)));
  const noises = arcs.map(({ flux, fwhm }) => median(noiseByBlock(flux, fwhm || 3)));
  const flux = new Float64Array(arcs[0].flux.length);
  const saturated = new Uint8Array(flux.length);
  arcs.forEach((arc, k) => {
    const weight = Math.min(Math.max(...heights) / heights[k], Math.max(...noises) / noises[k]);
    const whole = mended(arc, arcs);
    for (let i = 0; i < flux.length; i++) {
      flux[i] += (Number.isFinite(weight) ? weight : 1) * whole.flux[i];
      saturated[i] |= whole.saturated[i];
    }
  });
  return { flux, saturated };
}
