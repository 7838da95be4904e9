import { createRandom } from '../../numeric/random.js';
import type { SourceOptions } from '../options.js';
import { polariseExposures } from '../polarimetry.js';
import type { Slit } from '../slit.js';
import type { MaskExposureOptions, MaskNightOptions, MaskSetup } from './options.js';
import { electronsPerFlux, STANDARD_STAR, standardFlux } from './photometry.js';

const RETARDER_ANGLES = [0, 22.5, 45, 67.5];
/** Electrons per column, slit after slit. */
const LEVELS = [1500, 400, 4000, 250, 900, 2500];

/** The rows of a slit that lie on the detector: their middle, from the slit's own, and their number. */
function visiblePart({ options: { center, length } }: Slit, height: number) {
  const [bottom, top] = [Math.max(0, center - length / 2), Math.min(height - 1, center + length / 2)];
  return { offset: (bottom + top) / 2 - center, length: top - bottom };
}

/** One source in each slit, or three in a long one. The two beams of a polarimeter see the same. */
function defaultSources(slits: Slit[], { instrument, detector, grism }: MaskSetup, seed: number): SourceOptions[] {
  return slits.flatMap((slit, index) => {
    const { id } = slit.options;
    const key = instrument === 'fors2-pmos' ? Math.ceil(id / 2) : index;
    const random = createRandom(seed, `sources ${key}`);
    const visible = visiblePart(slit, detector.height);
    const range = grism.band[1] - grism.band[0];
    return (instrument === 'fors2-lss' ? [-0.27, 0, 0.27] : [0]).map((place, k) => {
      const continuum = LEVELS[(key + k) % LEVELS.length];
      return {
        slit: id,
        offset: visible.offset + place * visible.length + random.uniform(-2, 2),
        continuum,
        temperature: random.uniform(4500, 9000),
        lines: [-0.15, 0.15].map((part) => ({
          wavelength: grism.reference + range * (part + random.uniform(-0.08, 0.08)),
          electrons: 8 * continuum,
        })),
      };
    });
  });
}

/** Whether a source in the middle of a slit has sky on the detector around it. */
const hasRoom = (slit: Slit, height: number) =>
  visiblePart(slit, height).length >= Math.max(16, 0.75 * Math.min(slit.options.length, 0.5 * height));

export function resolveExposures(options: MaskNightOptions, setup: MaskSetup, slits: Slit[]): MaskExposureOptions[] {
  const { seed = 1, prefix = '', fringes } = options;
  const { length, height } = setup.detector;
  const roomy = slits.filter((slit) => hasRoom(slit, height));
  const sources = defaultSources(roomy, setup, seed);
  const usual = (index: number): MaskExposureOptions => {
    const random = createRandom(seed, `exposure ${index}`);
    return {
      name: `${prefix}science_${index + 1}.fits`,
      target: 'SIM-FIELD',
      ra: 150.1,
      dec: -22.4,
      airmass: 1.15,
      exposureTime: 900,
      seeing: random.uniform(3.4, 4),
      sky: 150,
      flexure: random.uniform(-0.4, 0.4),
      refraction: random.uniform(-0.3, 0.3),
      cosmicRays: Math.round((length * height) / 4000),
      hits: [],
      sources,
      dither: 0,
      fringes,
    };
  };
  const stated =
    options.exposures ??
    options.dithers?.map((dither) => ({ dither })) ??
    (setup.instrument === 'fors2-pmos' ? RETARDER_ANGLES.map((retarderAngle) => ({ retarderAngle })) : [{}]);
  const plain = stated.map((exposure, index) => ({ ...usual(index), ...exposure }));
  const exposures = setup.instrument === 'fors2-pmos' ? polariseExposures(plain, options.polarimetry, seed) : plain;
  if (!options.standard) return exposures;

  const slit = roomy[roomy.length >> 1] ?? slits[0];
  const conditions = { airmass: 1.4, exposureTime: 10 };
  const star: SourceOptions = {
    slit: slit.options.id,
    offset: visiblePart(slit, height).offset,
    continuum: 0,
    spectrum: (wavelength) => standardFlux(wavelength) * electronsPerFlux(slit, wavelength, conditions),
  };
  const { name: target, ra, dec } = STANDARD_STAR;
  const name = `${prefix}standard.fits`;
  const quiet = { sky: 2, flexure: 0, cosmicRays: 0, fringes: 0 };
  return [
    ...exposures,
    { ...usual(exposures.length), ...conditions, ...quiet, name, target, ra, dec, sources: [star] },
  ];
}
