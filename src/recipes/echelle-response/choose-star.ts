import { placeAt, standardNamed } from '../../instruments/standards.js';
import { matchCatalogueStar } from '../../spectro/echelle/response/index.js';
import type { StandardFlux } from '../../spectro/flux/tables.js';
import { Refusal, type Reason } from '../../spectro/verdict.js';
import { separation } from '../../spectro/separation.js';
import type { Chosen } from '../flux/choose-tables.js';
import type { ObservedSpectrum } from '../flux/observed-spectrum.js';
import { implausibleFlux, loadStandardTable } from '../flux/user-tables.js';
import { inputsTagged, withFits, type StepContext } from '../steps/inputs.js';
import { readCatalogue, type CataloguedStar } from './catalogue.js';

interface Request {
  star?: string;
  paccuracy: number;
}
type Sighting = Pick<ObservedSpectrum, 'frame' | 'facts'>;

/** Degrees. A pointing further than this from a named star is not of that star. */
const NAME_RADIUS = 1;

function pickStar(stars: readonly CataloguedStar[], { frame, facts }: Sighting, request: Request) {
  const { ra, dec, target = '' } = facts;
  const pointing = ra === undefined || dec === undefined ? undefined : { ra, dec };
  const warnings: Reason[] = [];
  if (pointing && !request.star) return { ...matchCatalogueStar(pointing, stars, request.paccuracy), warnings };
  const star = standardNamed(request.star ?? target, stars);
  if (!star) {
    throw new Refusal(
      'unknown-standard',
      request.star
        ? `No catalogue star is named "${request.star}".`
        : `${frame} has no position, and no catalogue star is named "${target}". Supply its position, or name the star.`,
    );
  }
  if (!request.star) {
    const message = `${frame} is taken to be ${star.name} by its name alone: its coordinates are missing. Check that it is that star.`;
    warnings.push({ code: 'standard-by-name', message });
  } else if (pointing && separation(pointing, star) > NAME_RADIUS) {
    const message = `${frame} points ${separation(pointing, star).toFixed(1)} degrees from ${star.name}, which was asked for. Check which star it is.`;
    warnings.push({ code: 'other-standard', message });
  }
  return { star, warnings };
}

/** The user's table of one star, or else the one star that was observed, from the user's catalogue or the built-in one. */
export async function chooseStar(
  context: StepContext,
  seen: Sighting,
  request: Request,
): Promise<Chosen<StandardFlux>> {
  const [own] = inputsTagged(context, 'STD_FLUX_TABLE');
  if (own) return { table: await loadStandardTable(own, context), name: own.name, warnings: [] };
  const chooseFrom = (stars: readonly CataloguedStar[]) => {
    const { star, warnings } = pickStar(stars, seen, request);
    const table = star.flux();
    const fault = implausibleFlux(table);
    if (fault) throw new Refusal('unknown-unit', fault);
    return { table, name: star.name, warnings };
  };
  const [catalogue] = inputsTagged(context, 'FLUX_STD_TABLE');
  if (catalogue) return withFits(catalogue, context, (hdus) => chooseFrom(readCatalogue(hdus)));
  const { references } = context;
  return chooseFrom(
    references.standards().map((star) => {
      return { ...star, moved: placeAt(star, seen.facts.mjd), flux: () => references.standardFlux(star) };
    }),
  );
}
