import { groupsOf } from '../../numeric/group-by.js';
import { matchObjects } from '../../spectro/combine/match-objects.js';
import { isBad } from '../../spectro/detector/mask.js';
import { median } from '../../numeric/statistics.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import { readSpectrumProduct, type StoredSpectrum } from '../products/read-spectrum.js';
import { fluxKindOf, inConvention } from '../products/spectrum-convention.js';
import type { WavelengthConvention } from '../products/spectrum-file.js';
import type { RecipeInput } from '../recipe.js';
import { withFits, type StepContext } from '../steps/inputs.js';

/** A spectrum that goes into a coadd. */
export interface Member extends StoredSpectrum {
  input: RecipeInput;
  /** Seconds on the sky, if known. */
  seconds?: number;
  /** What its values are divided by to give a rate in electrons: 1 for a flux density. */
  divisor: number;
}

const MOST_SPECTRA = 2000;

function memberOf(input: RecipeInput, stored: StoredSpectrum): Member {
  const { header, unit } = stored;
  const scaledTo = header.number('EXPTIME');
  const seconds = header.number('TEXPTIME') ?? scaledTo;
  if (fluxKindOf(unit) === 'density') return { ...stored, input, seconds, divisor: 1 };
  if (!scaledTo || scaledTo < 0) {
    throw new Refusal('no-exposure-time', 'It has no EXPTIME, so its counts cannot be compared with the others.');
  }
  return { ...stored, input, seconds, divisor: scaledTo / (header.number('GAIN') || 1) };
}

function checkUnits([first, ...others]: readonly Member[]): void {
  const odd = others.find(({ unit }) => unit !== first.unit);
  if (!odd) return;
  throw new Refusal(
    'mixed-units',
    `${first.input.name} is in ${first.unit} but ${odd.input.name} is in ${odd.unit}. Give only counts or only fluxes.`,
  );
}

/** The inputs in one medium and frame of rest, without repeats and without those that have no good row. */
export async function loadMembers(
  context: StepContext,
  wanted: Partial<WavelengthConvention>,
): Promise<{ members: Member[]; warnings: Reason[] }> {
  if (context.inputs.length > MOST_SPECTRA)
    throw new Refusal('too-many-spectra', `At most ${MOST_SPECTRA} spectra can be combined at once.`);
  const members: Member[] = [];
  const warnings: Reason[] = [];
  for (const input of context.inputs) {
    const convention = { medium: wanted.medium ?? members[0]?.medium, frame: wanted.frame ?? members[0]?.frame };
    const member = await withFits(input, context, (hdus) =>
      memberOf(input, inConvention(readSpectrumProduct(hdus), convention)),
    );
    const twin = members.find((other) => other.input.sha256 === input.sha256);
    if (twin) {
      const message = `${input.name} is the same spectrum as ${twin.input.name}, and counts once.`;
      warnings.push({ code: 'repeated-spectrum', message });
    } else if (member.spectrum.quality.every(isBad)) {
      warnings.push({ code: 'all-masked', message: `${input.name} has no good row, and is left out.` });
    } else members.push(member);
  }
  if (members.length === 0) throw new Refusal('no-spectra', 'There is no spectrum with good rows to combine.');
  checkUnits(members);
  return { members, warnings };
}

function sightingOf(member: Member) {
  const { header, spectrum, input, divisor } = member;
  const position = header.number('OBJPOS');
  if (position === undefined)
    throw new Refusal('no-position', `${input.name} has no OBJPOS to match it by. Give one object, with match=all.`);
  const brightness = median(spectrum.flux.filter((_, i) => !isBad(spectrum.quality[i]))) / divisor;
  return { member, slit: header.number('SLITID') ?? 1, position, fwhm: header.number('OBJFWHM') ?? 0, brightness };
}

/** The members of each object. Spectra are of one exposure if they name the same raw frame and time. */
export function membersByObject(members: readonly Member[]): Member[][] {
  const exposures = groupsOf(members, ({ header }) =>
    ['PROV1', 'PRSUM1', 'DATE-OBS'].map((card) => header.get(card)).join(),
  );
  const objects = matchObjects(exposures.map((exposure) => exposure.map(sightingOf)));
  return objects.map((sightings) => sightings.map(({ member }) => member));
}
