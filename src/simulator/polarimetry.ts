import { interpolate } from '../numeric/interpolate.js';
import { createRandom } from '../numeric/random.js';
import type { MaskExposureOptions } from './masks/options.js';

/** A star's polarisation. The linear part follows Serkowski's law, as interstellar dust gives it. */
export interface PolarisedStar {
  /** A fraction, at its peak. */
  degree: number;
  /** Degrees from north through east. */
  angle: number;
  /** V over I. */
  circular?: number;
}

export interface PolarimetryOptions {
  /** By the number of the slitlet, which is even. Others get a few percent at some angle. */
  stars?: Record<number, PolarisedStar>;
  /** Degrees from north through east to the instrument's reference direction. */
  positionAngle?: number;
  /** What the half-wave plate adds to the angle, in degrees, against Angstrom. */
  zeroAngle?: { wave: number[]; angle: number[] };
}

const RADIANS = Math.PI / 180;
const SERKOWSKI = { peak: 5500, width: 1.15 };

/** The star that a night has in a slitlet. */
export function polarisedStar(slitlet: number, { stars }: PolarimetryOptions = {}): PolarisedStar {
  return stars?.[slitlet] ?? { degree: 0.01 + 0.005 * slitlet, angle: (37 * slitlet) % 180, circular: 0.002 * slitlet };
}

/** Q, U and V over I on the sky. */
export function injectedStokes(
  { degree, angle, circular = 0 }: PolarisedStar,
  wavelength: number,
): Record<'q' | 'u' | 'v', number> {
  const linear = degree * Math.exp(-SERKOWSKI.width * Math.log(SERKOWSKI.peak / wavelength) ** 2);
  return { q: linear * Math.cos(2 * angle * RADIANS), u: linear * Math.sin(2 * angle * RADIANS), v: circular };
}

/** The part of the light that is polarised along the ordinary beam's axis once it has passed the retarder. */
function analysed(star: PolarisedStar, wavelength: number, exposure: MaskExposureOptions, options: PolarimetryOptions) {
  const { positionAngle = 0, zeroAngle } = options;
  const { retarder = 'half-wave', retarderAngle = 0 } = exposure;
  const added = retarder === 'half-wave' && zeroAngle ? interpolate(zeroAngle.wave, zeroAngle.angle, wavelength) : 0;
  const { q, u, v } = injectedStokes({ ...star, angle: star.angle - positionAngle + added }, wavelength);
  const [cos, sin] = [Math.cos(2 * retarderAngle * RADIANS), Math.sin(2 * retarderAngle * RADIANS)];
  return retarder === 'half-wave'
    ? q * (cos * cos - sin * sin) + 2 * u * sin * cos
    : q * cos * cos + u * sin * cos + v * sin;
}

/**
 * Shares each source's light between its two images: the ordinary one has the odd slit ID. Thin cloud passes between
 * the exposures, and the extraordinary beam has a loss of its own that the flats do not show.
 */
export function polariseExposures(
  exposures: MaskExposureOptions[],
  options: PolarimetryOptions = {},
  seed = 1,
): MaskExposureOptions[] {
  return exposures.map((exposure, index) => {
    const transparency = createRandom(seed, `cloud ${index}`).uniform(0.7, 1);
    const sources = exposure.sources.map((source) => {
      const { slit = 1 } = source;
      const ordinary = slit % 2 === 1;
      const star = polarisedStar(ordinary ? slit + 1 : slit, options);
      const share = (wavelength: number) => {
        const along = analysed(star, wavelength, exposure, options);
        return transparency * (ordinary ? 1 + along : (1 - along) * 0.85 * (wavelength / 6500) ** 0.3);
      };
      return { ...source, share };
    });
    return { ...exposure, sources, header: { 'ESO ADA POSANG': options.positionAngle ?? 0, ...exposure.header } };
  });
}
