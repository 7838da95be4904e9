import { separation } from '../../instruments/sky-position.js';
import { median } from '../../numeric/statistics.js';
import type { Coadd } from '../../spectro/combine/coadd.js';
import { pixelWidths } from '../../spectro/flux/tables.js';
import type { Reason } from '../../spectro/verdict.js';
import { storedWarnings } from '../products/product-file.js';
import { fluxKindOf } from '../products/spectrum-convention.js';
import type { Member } from './members.js';
import { SPEED_OF_LIGHT } from '../../spectro/constants.js';

const LEVEL_TOLERANCE = 0.1;
/** Degrees: more than any nod along a slit. */
const SAME_FIELD = 0.1;
/** Pixels by which the Earth's motion may smear a line. */
const MOST_SMEAR = 0.25;
const MOST_CHI = 1.5;

function levelWarnings(members: readonly Member[], { contributions }: Coadd, scaling: boolean): Reason[] {
  return contributions.flatMap(({ level }, k) => {
    const { name } = members[k].input;
    if (!level) {
      const message = `${name} shares too little light with the others to be scaled, and keeps its level.`;
      return scaling ? { code: 'not-scaled', message } : [];
    }
    if (scaling || Math.abs(Math.log(level.factor)) < LEVEL_TOLERANCE + 3 * level.relativeError) return [];
    const message = `${name} is ${(1 / level.factor).toFixed(2)} times as bright as ${members[0].input.name}, so the result has steps where one is masked. Set scale to level them.`;
    return { code: 'levels-differ', message };
  });
}

function positionOf({ header }: Member) {
  return { ra: header.number('RA') ?? NaN, dec: header.number('DEC') ?? NaN };
}

function mismatchWarnings(first: Member, other: Member): Reason[] {
  const pair = `${first.input.name} and ${other.input.name}`;
  const warnings: Reason[] = [];
  const apart = separation(positionOf(first), positionOf(other));
  if (apart > SAME_FIELD) {
    const message = `${pair} were taken ${apart.toFixed(1)} degrees apart. Check that they are of one object.`;
    warnings.push({ code: 'different-targets', message });
  }
  const differs = (key: string) => first.header.get(key) !== other.header.get(key);
  if (fluxKindOf(first.unit) === 'counts' && ['INSTRUME', 'DISPERSR'].some(differs)) {
    const message = `${pair} are counts from different set-ups, whose throughputs differ. Combine their fluxes instead.`;
    warnings.push({ code: 'counts-of-different-setups', message });
  }
  return warnings;
}

function smearWarnings(members: readonly Member[], wave: Float64Array): Reason[] {
  const velocities = members.flatMap(({ header }) => header.number('BERV') ?? []);
  const spread = Math.max(...velocities) - Math.min(...velocities);
  const pixel = (SPEED_OF_LIGHT * median(pixelWidths(wave))) / median(wave);
  if (members[0].frame === 'barycentric' || !(spread > MOST_SMEAR * pixel)) return [];
  const message = `The Earth’s motion differs by ${spread.toFixed(1)} km/s among the spectra, which smears the object’s lines. Set frame=barycentric.`;
  return [{ code: 'motion-smears', message }];
}

/** The members' own warnings, and those of putting them together. */
export function coaddWarnings(members: readonly Member[], result: Coadd, { scaling }: { scaling: boolean }): Reason[] {
  const message = `The spectra scatter ${result.chi.toFixed(1)} times as much as their errors allow: they differ in level, slope or lines. ERR holds their noise alone.`;
  return [
    ...members.slice(1).flatMap((other) => mismatchWarnings(members[0], other)),
    ...levelWarnings(members, result, scaling),
    ...smearWarnings(members, result.spectrum.wave),
    ...(result.chi > MOST_CHI ? [{ code: 'spectra-disagree', message }] : []),
    ...members.flatMap(({ header }) => storedWarnings(header)),
  ];
}
