import { median, quantile, sum } from '../../numeric/index.js';
import type { CollapsedSpectrum } from '../slits/collapse.js';
import { noiseByBlock } from './identify/noise.js';
import { findPeaks, type PeakList } from './peaks.js';

type MeasuredArc = CollapsedSpectrum & PeakList;

/** A line must stand this far above the noise to replace a saturated one. */
const DONOR_SIGNIFICANCE = 20;

/** Each run of saturated pixels, with `margin` more on both sides. Runs that would overlap are one. */
function saturatedSpans(saturated: Uint8Array, margin: number): number[][] {
  const spans: number[][] = [];
  for (let at = saturated.indexOf(1), next = 0; at >= 0; at = saturated.indexOf(1, at + 1)) {
    if (spans.length === 0 || at - margin > next) spans.push([]);
    for (next = Math.max(next, at - margin); next <= Math.min(saturated.length - 1, at + margin); next++)
      spans[spans.length - 1].push(next);
  }
  return spans;
}

/** The values at these pixels, less the background around them. */
function lightAt(flux: Float64Array, pixels: readonly number[]): number[] {
  const background = quantile(flux.subarray(Math.max(0, pixels[0] - 30), pixels[pixels.length - 1] + 30), 0.25);
  return pixels.map((i) => flux[i] - background);
}

/** An arc whose saturated lines are redrawn from any other arc that shows them whole. */
function mended(arc: MeasuredArc, arcs: readonly MeasuredArc[]): CollapsedSpectrum {
  const [flux, saturated] = [arc.flux.slice(), arc.saturated.slice()];
  for (const pixels of saturatedSpans(arc.saturated, 2)) {
    const own = lightAt(arc.flux, pixels);
    const part = (values: number[], cut: number) => values.filter((_, k) => arc.saturated[pixels[k]] === cut);
    const donors = arcs
      .filter((other) => pixels.every((i) => !other.saturated[i] && Number.isFinite(other.flux[i])))
      .map((other) => {
        const inside = other.peaks.filter(
          ({ position }) => position > pixels[0] && position < pixels[pixels.length - 1],
        );
        return { light: lightAt(other.flux, pixels), significance: Math.max(0, ...inside.map((p) => p.significance)) };
      })
      // The same line is brighter where this arc is cut than where it is not; another lamp's line nearby is not.
      .filter(({ light }) => Math.min(...part(light, 1)) > 0.7 * Math.max(...part(light, 0)))
      .sort((a, b) => b.significance - a.significance);
    if (!(donors[0]?.significance > DONOR_SIGNIFICANCE)) continue;
    const { light } = donors[0];
    const scale = sum(part(own, 0)) / sum(part(light, 0));
    if (!(scale > 0 && scale < Infinity)) continue;
    pixels.forEach((i, k) => (flux[i] += scale * light[k] - own[k]));
    saturated.fill(0, pixels[0], pixels[0] + pixels.length);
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
