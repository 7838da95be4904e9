import { DETECTOR } from '../defaults.js';
import { MASK_INSTRUMENTS, type MaskNightOptions, type MaskSetup } from './options.js';

const INSTRUMENTS = {
  fors: {
    chips: 2,
    binning: [2, 2],
    grism: { name: 'GRIS_600RI', dispersion: 0.83, reference: 6777 },
    amplifier: { gain: 0.7, readNoise: 2.9, biasLevel: 200 },
    scan: 5,
    arcsecPerMm: 1.894,
    arcsecPerPixel: 0.126,
  },
  vimos: {
    chips: 4,
    binning: [1, 1],
    grism: { name: 'MR', dispersion: 2.5, reference: 7635.106 },
    amplifier: { gain: 1.8, readNoise: 3.6, biasLevel: 210 },
    scan: 20,
    arcsecPerMm: 1.718,
    arcsecPerPixel: 0.205,
  },
} as const;

const HEIGHTS = { 'fors2-mxu': 256, 'fors2-mos': 360, 'fors2-pmos': 360, 'fors2-lss': 160, vimos: 256 };
/** Millimetres of the mask: where each chip of FORS2 meets the gap, and how far a chip reaches from there. */
const [UPPER_CHIP_START, LOWER_CHIP_END, CHIP_REACH] = [-14.5, -17, 133];

export const familyOf = ({ instrument }: Pick<MaskSetup, 'instrument'>): 'fors' | 'vimos' =>
  instrument === 'vimos' ? 'vimos' : 'fors';

export const arcsecPerMm = (setup: MaskSetup): number => INSTRUMENTS[familyOf(setup)].arcsecPerMm;

/** Whether the slits are cut where the observer likes. */
const isCutMask = ({ instrument }: Pick<MaskSetup, 'instrument'>): boolean =>
  instrument === 'vimos' || instrument === 'fors2-mxu';

/**
 * Cut masks keep the real scale on a small detector. Slitlets and long slits have fixed places in the field, so for
 * them the pixels grow until the small detector sees what a whole chip does.
 */
export function resolveSetup(options: MaskNightOptions): MaskSetup {
  const { instrument, chip = 1, maskId = 940_000 + ((options.seed ?? 1) % 10_000) } = options;
  if (!MASK_INSTRUMENTS.includes(instrument)) throw new RangeError(`There is no simulated instrument "${instrument}".`);
  const usual = INSTRUMENTS[familyOf(options)];
  if (!Number.isInteger(chip) || chip < 1 || chip > usual.chips)
    throw new RangeError(`${instrument} has no chip ${chip}.`);
  const binning = options.binning ?? [usual.binning[0], usual.binning[1]];
  const count = typeof options.slits === 'number' ? options.slits : undefined;
  const rows = count && Math.ceil(count / (options.multiplexed ? 2 : 1));
  const detector = {
    ...DETECTOR,
    length: options.multiplexed ? 2048 : 1024,
    height: rows ? 40 * rows + 16 : options.multiplexed ? 176 : HEIGHTS[instrument],
    amplifiers: [usual.amplifier],
    prescan: usual.scan,
    overscan: usual.scan,
    // Both instruments have their prescan beside the spectra. FORS frames are turned back when they are written.
    transposed: true,
    ...options.detector,
  };
  const { name, dispersion, reference } = { ...usual.grism, ...options.grism };
  const reach = dispersion * binning[0] * detector.length * (options.multiplexed ? 0.22 : 0.56);
  const band = options.grism?.band ?? [Math.round(reference - reach), Math.round(reference + reach)];
  const scale = isCutMask(options)
    ? usual.arcsecPerMm / usual.arcsecPerPixel / binning[1]
    : detector.height / CHIP_REACH;
  const forsAxis = chip === 1 ? -UPPER_CHIP_START * scale : detector.height - LOWER_CHIP_END * scale;
  return {
    instrument,
    chip,
    binning,
    maskId,
    grism: { name, dispersion, reference, band },
    detector,
    pixelsPerMm: [(scale * binning[1]) / binning[0], scale],
    axisRow: instrument === 'vimos' ? (detector.height - 1) / 2 : forsAxis,
  };
}
