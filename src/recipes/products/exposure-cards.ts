import { Header } from '../../formats/index.js';
import type { FrameFacts } from '../../instruments/facts.js';
import { barycentricCorrection, type BarycentricCorrection } from '../../spectro/barycentric.js';
import type { Reason } from '../../spectro/verdict.js';
import { SECONDS_PER_DAY } from '../../spectro/constants.js';

function midExposure({ mjd, exposureTime }: FrameFacts): number | undefined {
  return mjd === undefined || exposureTime === undefined ? undefined : mjd + exposureTime / 2 / SECONDS_PER_DAY;
}

export function barycentreOf(facts: FrameFacts): BarycentricCorrection | undefined {
  const { ra, dec, site } = facts;
  const mjd = midExposure(facts);
  return mjd === undefined || ra === undefined || dec === undefined || !site
    ? undefined
    : barycentricCorrection({ mjd, ra, dec, site });
}

/** When and where an exposure was taken. What is not known is left out, with a warning. */
export function exposureCards(facts: FrameFacts): { header: Header; warnings: Reason[] } {
  const barycentre = barycentreOf(facts);
  const cards: [string, string | number | undefined, string][] = [
    ['OBJECT', facts.target, 'target'],
    ['INSTRUME', facts.instrument, 'instrument'],
    ['RA', facts.ra, '[deg] ICRS'],
    ['DEC', facts.dec, '[deg] ICRS'],
    ['DATE-OBS', facts.dateObs, 'start of the exposure, UTC'],
    ['MJD-AVG', midExposure(facts), '[d] middle of the exposure, UTC'],
    ['BJD_TDB', barycentre?.bjdTdb, '[d] the same at the barycentre, TDB'],
    ['BERV', barycentre?.velocity, '[km/s] add to a topocentric velocity'],
    ['EXPTIME', facts.exposureTime, '[s]'],
    ['AIRMASS', facts.airmass, 'at mid-exposure'],
  ];
  const header = new Header();
  for (const card of cards) header.set(...card);
  header
    .set('SLITWID', facts.slitWidth, '[arcsec]')
    .set('DISPERSR', facts.disperser, 'disperser')
    .set('FILTER', facts.filter);
  header
    .set('OBSGEO-L', facts.site?.longitude, '[deg] east')
    .set('OBSGEO-B', facts.site?.latitude, '[deg]')
    .set('OBSGEO-H', facts.site?.elevation, '[m]');
  const missing = cards.filter(([, value]) => value === undefined).map(([key]) => key);
  const message = `The raw header does not give enough for ${missing.join(', ')}, which are left out. Supply what it lacks for this frame.`;
  return { header, warnings: missing.length > 0 ? [{ code: 'header-incomplete', message }] : [] };
}
