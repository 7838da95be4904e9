import type { FrameFacts } from '../../instruments/facts.js';
import { matchStandard, standardNamed } from '../../instruments/standards.js';
import { extinctionSiteAt, genericExtinction, type ExtinctionSite } from '../../spectro/flux/extinction.js';
import type { Curve, StandardFlux } from '../../spectro/flux/tables.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import { inputsTagged, type StepContext } from '../steps/inputs.js';
import { loadExtinctionTable, loadStandardTable, type TableHints } from './user-tables.js';

export interface Chosen<Table> {
  table: Table;
  /** Of the site, the star or the user's file. */
  name: string;
  warnings: Reason[];
}

/** The user's table, or else the curve of the site that was named or observed from, or else a generic one. */
export async function chooseExtinction(
  context: StepContext,
  { site }: Pick<FrameFacts, 'site'>,
  asked?: ExtinctionSite | 'generic',
): Promise<Chosen<Curve>> {
  const [input] = inputsTagged(context, 'EXTINCT_TABLE');
  if (input) return { table: await loadExtinctionTable(input, context), name: input.name, warnings: [] };
  const name = asked ?? (site && extinctionSiteAt(site)) ?? 'generic';
  if (name !== 'generic') return { table: context.references.extinction(name), name, warnings: [] };
  const message = `${site ? 'No extinction curve is built in for this site' : 'The site is not known'}, so a generic curve serves. It matters where airmasses differ: name a site with extinction, or give an EXTINCT_TABLE.`;
  const table = genericExtinction(context.references.extinction('kitt-peak'), site?.elevation);
  return { table, name, warnings: asked ? [] : [{ code: 'generic-extinction', message }] };
}

export function unknownStandard(frame: string, target?: string): Reason {
  return {
    code: 'unknown-standard',
    message: `${frame}${target ? ` (${target})` : ''} matches no built-in standard by position or name. Supply its name or position, or give its fluxes as a STD_FLUX_TABLE.`,
  };
}

/** The user's table, or else that of the built-in star that was named or that the frame shows. */
export async function chooseStandard(
  context: StepContext,
  frame: string,
  facts: Pick<FrameFacts, 'ra' | 'dec' | 'mjd' | 'target'>,
  { star: asked, ...hints }: TableHints & { star?: string } = {},
): Promise<Chosen<StandardFlux>> {
  const { references } = context;
  const [input] = inputsTagged(context, 'STD_FLUX_TABLE');
  if (input) return { table: await loadStandardTable(input, context, hints), name: input.name, warnings: [] };
  const match = matchStandard(facts, references.standards());
  const star = asked ? standardNamed(asked, references.standards()) : match?.star;
  if (!star && asked)
    throw new Refusal(
      'unknown-standard',
      `No built-in standard is named "${asked}". Give its fluxes as a STD_FLUX_TABLE.`,
    );
  if (!star) throw new Refusal('unknown-standard', unknownStandard(frame, facts.target).message);
  const warnings: Reason[] = [];
  if (match && match.star !== star) {
    const message = `${frame} shows ${match.star.name} by its ${match.by}, but ${star.name} was asked for. Check which it is.`;
    warnings.push({ code: 'other-standard', message });
  } else if (!asked && match?.by === 'name') {
    const message = `${frame} is taken to be ${star.name} by its name alone: its coordinates ${facts.ra === undefined ? 'are missing' : 'match no standard'}. Check that it is that star.`;
    warnings.push({ code: 'standard-by-name', message });
  }
  return { table: references.standardFlux(star), name: star.name, warnings };
}
