import { evaluatePolynomial, samplePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { Flag } from '../detector/mask.js';
import { resolvingPower } from '../lsf/line-widths.js';
import { Refusal } from '../verdict.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import type { Spectrum } from './spectrum.js';
import type { ColumnSpectrum } from './sum-columns.js';

/** Gives each column the wavelength at the trace, whose slit coordinates are `centre`, and puts them in rising order. */
export function withWavelengths(
  columns: ColumnSpectrum,
  centre: Float64Array,
  solution: SlitSolution,
  shift: Polynomial,
): Spectrum {
  const { slit, tilt, dispersion, valid } = solution;
  const quality = columns.quality.slice();
  const tilts = tilt.terms.reduceRight(
    (higher, term) =>
      samplePolynomial(term, centre.length, slit.start).map((own, k) => higher[k] * (centre[k] / tilt.yScale) + own),
    new Float64Array(centre.length) as Float64Array,
  );
  const wave = tilts.map((offset, column) => {
    const along = slit.start + column - offset;
    const u = along - evaluatePolynomial(shift, along);
    // The arc's span is judged on the centre of the slit, so the pixel or two that tilt and flexure add at the ends are let be.
    const cutShort = (u < valid[0] - 0.5 && valid[0] > slit.start) || (u > valid[1] + 0.5 && valid[1] < slit.end - 1);
    if (cutShort) quality[column] |= Flag.wavelengthUncertain;
    return evaluatePolynomial(dispersion, u);
  });
  const middle = Math.round((valid[0] + valid[1]) / 2 - slit.start);
  const sign = Math.sign(wave[middle + 1] - wave[middle]);
  if (!(Math.abs(sign) === 1))
    throw new Refusal(
      'flat-dispersion',
      'The wavelength does not change along the slit’s spectrum. Solve the arc again.',
    );
  // A polynomial may turn over beyond its lines. Those pixels go on in a straight line, flagged.
  for (const side of [1, -1]) {
    const typical = Math.abs(wave[middle + 1] - wave[middle]);
    for (let i = middle + side; i >= 0 && i < wave.length; i += side) {
      if (side * sign * (wave[i] - wave[i - side]) > 0.05 * typical) continue;
      wave[i] = wave[i - side] + side * sign * 0.05 * typical;
      quality[i] |= Flag.wavelengthUncertain;
    }
  }
  const spectrum = {
    wave,
    flux: columns.flux.slice(),
    error: columns.error.slice(),
    sky: columns.sky.slice(),
    quality,
    ...(solution.widths && { resolution: resolvingPower(solution.widths, wave, slit.start) }),
  };
  if (sign < 0) for (const values of Object.values(spectrum)) values.reverse();
  return spectrum;
}
