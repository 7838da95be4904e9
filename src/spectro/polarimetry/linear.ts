import { interpolate } from '../../numeric/interpolate.js';
import type { Values } from '../../numeric/statistics.js';
import type { Measured, StokesSpectrum } from './stokes.js';

const DEGREE = Math.PI / 180;

/** The scatter of an angle that could be anything from 0 to 180 degrees. */
const UNKNOWN_ANGLE_ERROR = 180 / Math.sqrt(12);

/** What a half-wave plate adds to the angle of polarisation, in degrees, against rising wavelength in Angstrom. */
export interface ZeroAngleTable {
  wave: Values;
  angle: Values;
}

export interface SkyFrame {
  /** Degrees from north through east to the instrument's reference direction. */
  positionAngle?: number;
  zeroAngle?: ZeroAngleTable;
}

/** The zero angle at a wavelength, or NaN beyond the table. */
export function zeroAngleAt({ wave, angle }: ZeroAngleTable, at: number): number {
  return at >= wave[0] && at <= wave[wave.length - 1] ? interpolate(wave, angle, at) : NaN;
}

function rotate(q: Measured, u: Measured, turns: Float64Array, covariance?: Float64Array) {
  const blank = () => ({ value: new Float64Array(turns.length), error: new Float64Array(turns.length) });
  const turned = { q: blank(), u: blank(), covariance: new Float64Array(turns.length) };
  turns.forEach((turn, i) => {
    const [cos, sin] = [Math.cos(2 * turn * DEGREE), Math.sin(2 * turn * DEGREE)];
    const [qq, uu, qu] = [q.error[i] ** 2, u.error[i] ** 2, covariance?.[i] ?? 0];
    turned.q.value[i] = cos * q.value[i] - sin * u.value[i];
    turned.u.value[i] = sin * q.value[i] + cos * u.value[i];
    turned.q.error[i] = Math.sqrt(cos * cos * qq + sin * sin * uu - 2 * sin * cos * qu);
    turned.u.error[i] = Math.sqrt(sin * sin * qq + cos * cos * uu + 2 * sin * cos * qu);
    turned.covariance[i] = sin * cos * (qq - uu) + (cos * cos - sin * sin) * qu;
  });
  return turned;
}

/** Refers q and u, and their nulls, to the north. Bins beyond the table of zero angles become NaN. V has no direction. */
export function rotateToSky(stokes: StokesSpectrum, { positionAngle = 0, zeroAngle }: SkyFrame): StokesSpectrum {
  const { q, u } = stokes;
  if (!q || !u) return stokes;
  const turns = stokes.wave.map((wave) => positionAngle - (zeroAngle ? zeroAngleAt(zeroAngle, wave) : 0));
  const turned = rotate(q, u, turns, stokes.covariance);
  const nulls = q.null && u.null && rotate(q.null, u.null, turns);
  return {
    ...stokes,
    q: { ...turned.q, null: nulls?.q },
    u: { ...turned.u, null: nulls?.u },
    covariance: turned.covariance,
  };
}

export interface LinearStokes {
  q: number;
  u: number;
  qError: number;
  uError: number;
  covariance?: number;
}

export interface LinearPolarisation {
  /** A fraction, less the bias that noise gives to the length of (q, u). */
  degree: number;
  degreeError: number;
  /** Degrees, from 0 up to 180. */
  angle: number;
  angleError: number;
}

/** Debiased by the modified asymptotic estimator (Plaszczynski et al. 2014), which is smooth and never negative. */
export function linearPolarisation({ q, u, qError, uError, covariance = 0 }: LinearStokes): LinearPolarisation {
  const length = Math.hypot(q, u);
  const direction = Math.atan2(u, q);
  const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
  const along = (cos * qError) ** 2 + (sin * uError) ** 2 + 2 * sin * cos * covariance;
  const across = (sin * qError) ** 2 + (cos * uError) ** 2 - 2 * sin * cos * covariance;
  const degree = length === 0 ? 0 : length + (across * Math.expm1(-(length ** 2) / across)) / (2 * length);
  return {
    degree,
    degreeError: Math.sqrt(along),
    angle: (direction / 2 / DEGREE + 180) % 180,
    angleError: Math.min(UNKNOWN_ANGLE_ERROR, Math.sqrt(across) / (2 * degree) / DEGREE),
  };
}

/** The degree and angle of linear polarisation in each bin, or nothing for circular polarimetry. */
export function linearSpectrum({
  q,
  u,
  covariance,
}: StokesSpectrum): { degree: Measured; angle: Measured } | undefined {
  if (!q || !u) return undefined;
  const bins = Array.from(q.value, (_, i) =>
    linearPolarisation({
      q: q.value[i],
      u: u.value[i],
      qError: q.error[i],
      uError: u.error[i],
      covariance: covariance?.[i],
    }),
  );
  const column = (name: keyof LinearPolarisation) => Float64Array.from(bins, (bin) => bin[name]);
  return {
    degree: { value: column('degree'), error: column('degreeError') },
    angle: { value: column('angle'), error: column('angleError') },
  };
}
