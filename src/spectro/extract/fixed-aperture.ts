import { estimateFluxes } from '../../kernels/index.js';
import { gaussianSmooth } from '../../numeric/gaussian.js';
import { sampleAt } from '../../numeric/interpolate.js';
import { mean } from '../../numeric/statistics.js';
import { layProfile, type Band } from './band.js';
import { tabulateShape } from './profile-shape.js';
import type { Source } from './source.js';

/** A fixed aperture's half-width in units of its source's `fwhm`, which is then only a scale. */
export const APERTURE_REACH = 2;

/** A source that is summed evenly within `radius` of its trace, whatever its light looks like. */
export function withFixedAperture(source: Source, radius: number): Source {
  const edge = APERTURE_REACH * (1 + 0.5 / radius);
  return {
    centre: source.centre,
    fwhm: source.fwhm.map(() => radius / APERTURE_REACH),
    shape: tabulateShape((distance) => (Math.abs(distance) <= edge ? 1 : 0)),
    significance: 0,
    manual: true,
    aperture: radius,
  };
}

/** Takes the light's own distribution across a fixed aperture as its shape, from which flagged pixels are filled. */
export function measureApertureShape(band: Band, source: Source, radius: number): void {
  const reach = Math.ceil(radius) + 1;
  const [totals, weights] = [0, 1].map(() => new Float64Array(2 * reach + 1));
  for (let column = 0; column < band.columns; column++) {
    for (let k = column * band.span, end = k + band.span; k < end; k++) {
      const bin = Math.round(band.s[k] - source.centre[column]) + reach;
      if (bin < 0 || bin > 2 * reach) continue;
      totals[bin] += band.value[k] / band.background[k];
      weights[bin] += 1 / band.background[k];
    }
  }
  const light = gaussianSmooth(
    totals.map((total, bin) => total / weights[bin]),
    0.5,
  ).map((value) => Math.max(0, value) || 0);
  // No part may count for nothing: a line can shine where the continuum does not.
  const least = 0.05 * mean(light) || 1;
  source.shape = tabulateShape((distance) => {
    const offset = (distance * radius) / APERTURE_REACH;
    return Math.abs(offset) <= radius + 0.5 ? least + sampleAt(light, offset + reach) : 0;
  });
  layProfile(band, source);
  estimateFluxes(band);
}
