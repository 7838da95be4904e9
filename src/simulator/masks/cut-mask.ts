import type { Random } from '../../numeric/random.js';
import type { CutSlit, MaskNightOptions, MaskSetup } from './options.js';

/** Pixels left unlit at the bottom and the top of the detector. */
const BORDER = 8;
const HOLE = 8;

/** Shifts that form no regular pattern and are never close between neighbours. */
function scatteredShifts(count: number, reach: number, random: Random): number[] {
  const start = random.uniform();
  return Array.from({ length: count }, (_, i) => reach * (2 * ((start + 0.382 * i + random.uniform(0, 0.15)) % 1) - 1));
}

/** One slit in each of `count` bands between two rows. */
function stack(count: number, [bottom, top]: number[], reach: number, random: Random): Omit<CutSlit, 'id'>[] {
  const weights = Array.from({ length: count }, () => random.uniform(0.88, 1.12));
  const unit = (top - bottom) / weights.reduce((sum, weight) => sum + weight, 0);
  let edge = bottom;
  return scatteredShifts(count, reach, random).map((shift, i) => {
    const band = weights[i] * unit;
    edge += band;
    return { shift, center: edge - band / 2, length: band - random.uniform(5, 7) };
  });
}

function freeSlits(options: MaskNightOptions, { detector, instrument }: MaskSetup, random: Random): CutSlit[] {
  const { length, height } = detector;
  const count = typeof options.slits === 'number' ? options.slits : options.multiplexed ? 8 : 6;
  const holeRoom = options.reference ? HOLE + 6 : 0;
  const top = height - (options.offChip ? 26 : BORDER);
  const rows = [BORDER + holeRoom, top - holeRoom];
  const half = (side: number, slits: number) =>
    stack(slits, rows, 0.02 * length, random).map((slit) => ({ ...slit, shift: slit.shift + side * 0.255 * length }));
  const slits = options.multiplexed
    ? [...half(-1, Math.ceil(count / 2)), ...half(1, Math.floor(count / 2))]
    : stack(count, rows, 0.12 * length, random);
  if (options.touching && slits.length > 2) {
    const [lower, upper] = [slits[1], slits[2]];
    const gap = upper.center - lower.center - (upper.length + lower.length) / 2;
    Object.assign(lower, { center: lower.center + gap / 2, length: lower.length + gap });
  }
  if (options.tilted) slits[Math.min(3, slits.length - 1)].angle = 12;
  if (options.offChip) {
    slits.push({ shift: 0.05 * length, center: top + 23, length: 40 });
    slits.push({ shift: -0.08 * length, center: top + 75, length: 30 });
  }
  if (options.reference) {
    const hole = { length: HOLE, width: HOLE, reference: true };
    slits.push({ ...hole, shift: -0.1 * length, center: BORDER + HOLE / 2 });
    slits.push({ ...hole, shift: 0.09 * length, center: top - 3 - HOLE / 2 });
  }
  // VIMOS names its slits after catalogue entries, in no order.
  return slits.map((slit, i) => ({ ...slit, id: instrument === 'vimos' ? 1000 + ((i * 37 + 11) % 997) : i + 1 }));
}

/** All 19 slitlets of FORS, on either chip. In polarimetry the even ones are open, and each gives two images. */
function slitlets(options: MaskNightOptions, setup: MaskSetup, random: Random): CutSlit[] {
  const [scaleX, scale] = setup.pixelsPerMm;
  const shifts = scatteredShifts(19, Math.min(0.12 * setup.detector.length, 100 * scaleX), random);
  const all = shifts.map((shift, i) => ({
    id: i + 1,
    shift: options.aligned ? -12 * scaleX : shift,
    center: setup.axisRow + scale * (108 - 12 * i),
    length: scale * (i % 2 ? 10.6 : 11.8),
  }));
  if (setup.instrument === 'fors2-mos') return all;
  return all
    .filter(({ id }) => id % 2 === 0)
    .flatMap((slit) => [
      { ...slit, id: slit.id - 1, center: slit.center + 6 * scale },
      { ...slit, center: slit.center - 6 * scale },
    ]);
}

export function cutMask(options: MaskNightOptions, setup: MaskSetup, random: Random): CutSlit[] {
  if (Array.isArray(options.slits)) return options.slits;
  const [scaleX, scale] = setup.pixelsPerMm;
  switch (setup.instrument) {
    case 'fors2-lss':
      return [{ id: 5, shift: -12 * scaleX, center: setup.axisRow, length: 220 * scale }];
    case 'fors2-mos':
    case 'fors2-pmos':
      return slitlets(options, setup, random);
    default:
      return freeSlits(options, setup, random);
  }
}
