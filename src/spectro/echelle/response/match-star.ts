import { separation, type SkyPosition } from '../../separation.js';
import { Refusal } from '../../verdict.js';

export interface CatalogueStar extends SkyPosition {
  name: string;
  /** Where its proper motion has taken it. A header may hold either position. */
  moved?: SkyPosition;
}

const NEAREST_LISTED = 3;

function describeDistance(arcsec: number): string {
  if (arcsec < 600) return `${arcsec.toFixed(1)} arcsec`;
  return arcsec < 7200 ? `${(arcsec / 60).toFixed(1)} arcmin` : `${(arcsec / 3600).toFixed(1)} degrees`;
}

/** The one star within `accuracy` arcseconds of a pointing. None, or several, is refused with a list of the nearest. */
export function matchCatalogueStar<Star extends CatalogueStar>(
  pointing: SkyPosition,
  catalogue: readonly Star[],
  accuracy: number,
): { star: Star; arcsec: number } {
  if (!(accuracy > 0)) throw new RangeError(`The pointing accuracy must be positive, not ${accuracy}.`);
  if (!Number.isFinite(pointing.ra) || !(Math.abs(pointing.dec) <= 90))
    throw new RangeError(`RA ${pointing.ra} and declination ${pointing.dec} are no position in degrees.`);
  const ranked = catalogue
    .map((star) => {
      return { star, arcsec: 3600 * Math.min(separation(star, pointing), separation(star.moved ?? star, pointing)) };
    })
    .filter(({ arcsec }) => Number.isFinite(arcsec))
    .sort((a, b) => a.arcsec - b.arcsec);
  if (ranked.length === 0) throw new Refusal('empty-table', 'The catalogue holds no star with a position.');
  const matches = ranked.filter(({ arcsec }) => arcsec <= accuracy).length;
  if (matches === 1) return ranked[0];

  const place = `within ${accuracy} arcsec of RA ${pointing.ra.toFixed(4)}, Dec ${pointing.dec.toFixed(4)}`;
  const nearest = ranked
    .slice(0, NEAREST_LISTED)
    .map(({ star, arcsec }) => `${star.name} (${describeDistance(arcsec)})`)
    .join(', ');
  throw matches === 0
    ? new Refusal(
        'unknown-standard',
        `No catalogue star lies ${place}. The nearest: ${nearest}. Check the position, raise the pointing accuracy’s limit, or name the star.`,
      )
    : new Refusal(
        'ambiguous-standard',
        `${matches} catalogue stars lie ${place}. The nearest: ${nearest}. Lower the pointing accuracy’s limit, or name the star.`,
      );
}
