import type { RetarderSetting } from '../spectro/polarimetry/modulation.js';
import { Refusal } from '../spectro/verdict.js';
import { type HeaderValues, numberOf, textOf } from './header-values.js';

const PLATES = [
  { retarder: 'half-wave', device: 'RETA2' },
  { retarder: 'quarter-wave', device: 'RETA4' },
] as const;

/** The angle to which a plate of FORS was set, or else its own position less the Wollaston prism's. */
function plateAngle(header: HeaderValues, device: string): number | undefined {
  const position = numberOf(header, `ESO INS ${device} POSANG`);
  const prism = numberOf(header, 'ESO INS WOLL POSANG') ?? 0;
  return numberOf(header, `ESO INS ${device} ROT`) ?? (position === undefined ? undefined : position - prism);
}

/** Which plate a FORS exposure was taken through, and at what angle. These keywords have met no real PMOS header. */
export function readRetarder(header: HeaderValues, name: string): RetarderSetting {
  const listed = PLATES.flatMap(({ retarder, device }) => {
    const angle = plateAngle(header, device);
    return angle === undefined ? [] : [{ device, setting: { name, retarder, angle } }];
  });
  const inBeam =
    listed.length > 1 ? listed.filter(({ device }) => textOf(header, 'ESO INS OPTI4 NAME') === device) : listed;
  if (inBeam.length === 1) return inBeam[0].setting;
  throw new Refusal(
    'retarder-unknown',
    `${name} has ${listed.length > 1 ? 'both' : 'neither'} of ESO INS RETA2 ROT and ESO INS RETA4 ROT. Its header must give the angle of the one plate that was in the beam.`,
  );
}

/** Degrees from north through east to the slit, as the adapter reports it. */
export function readPositionAngle(header: HeaderValues): number | undefined {
  return numberOf(header, 'ESO ADA POSANG');
}
