import { FWHM_PER_SIGMA } from '../../../numeric/index.js';
import { firstFrom } from '../../../numeric/vector/order.js';
import { centroidSigma } from '../../wavelength/centroid.js';
import type { SpectralLine } from '../../wavelength/line-list.js';

/** A line list as columns, in rising wavelength. */
export interface Atlas {
  /** The natural log of the wavelength. */
  logs: Float64Array;
  strengths: Float64Array;
  species: string[];
}

/** What the spectrograph makes of a line and its unresolved neighbours. */
export interface Blend {
  /** The log of the wavelength at which a centroid would fall. */
  log: number;
  /** How far, in pixels, the doubt in the strengths can move it. */
  error: number;
  strength: number;
  /** Of its strongest part. */
  species: string;
}

/** The relative error of a strength against that of a line of the same species, and of another. */
const STRENGTH_DOUBT = { same: 0.4, other: 0.8 };

export function atlasOf(lines: readonly SpectralLine[]): Atlas {
  const sorted = lines
    .filter(({ wavelength, strength }) => wavelength > 0 && strength > 0)
    .sort((a, b) => a.wavelength - b.wavelength);
  return {
    logs: Float64Array.from(sorted, ({ wavelength }) => Math.log(wavelength)),
    strengths: Float64Array.from(sorted, ({ strength }) => strength),
    species: sorted.map(({ species }) => species),
  };
}

/** The blend nearest to `start`, as `centroidLine` would measure it. `step` is the log of wavelength per pixel. */
export function blendAt(atlas: Atlas, start: number, step: number, fwhm: number): Blend | undefined {
  const { logs, strengths, species } = atlas;
  const sigma = step * Math.hypot(fwhm / FWHM_PER_SIGMA, centroidSigma(fwhm));
  const [first, end] = [firstFrom(logs, start - 4.5 * sigma), firstFrom(logs, start + 4.5 * sigma)];
  let log = start;
  for (let pass = 0; pass < 12; pass++) {
    let moment = 0;
    let stiffness = 0;
    let strength = 0;
    let main = first;
    let mainShare = 0;
    for (let i = first; i < end; i++) {
      const offset = (logs[i] - log) / sigma;
      const share = strengths[i] * Math.exp(-0.5 * offset * offset);
      moment += share * offset;
      stiffness += share * (1 - offset * offset);
      strength += share;
      if (share > mainShare) main = i;
      mainShare = Math.max(mainShare, share);
    }
    const move = moment / Math.max(stiffness, 0.4 * strength);
    log += sigma * move;
    if (!(Math.abs(log - start) < 1.5 * sigma)) return undefined;
    if (Math.abs(move) > 2e-3 || stiffness <= 0) continue;
    let variance = 0;
    for (let i = first; i < end; i++) {
      const offset = (logs[i] - log) / sigma;
      const doubt = species[i] === species[main] ? STRENGTH_DOUBT.same : STRENGTH_DOUBT.other;
      variance += (doubt * strengths[i] * offset) ** 2 * Math.exp(-offset * offset);
    }
    return { log, error: ((sigma / step) * Math.sqrt(variance)) / stiffness, strength, species: species[main] };
  }
  return undefined;
}

/** Every blend between two logs of wavelength, in rising order. */
export function blendsBetween(atlas: Atlas, [low, high]: number[], step: number, fwhm: number): Blend[] {
  const { logs, strengths } = atlas;
  const near = 0.6 * fwhm * step;
  const blends: Blend[] = [];
  for (let i = firstFrom(logs, low); logs[i] < high; i++) {
    let k = firstFrom(logs, logs[i] - near);
    while (logs[k] < logs[i] + near && strengths[k] <= strengths[i]) k++;
    if (logs[k] < logs[i] + near) continue;
    const blend = blendAt(atlas, logs[i], step, fwhm);
    if (blend && blend.log - (blends.at(-1)?.log ?? 0) > near / 2) blends.push(blend);
  }
  return blends;
}
