import { Header, tableOf, type Column, type HduToWrite } from '../../formats/index.js';
import { sum } from '../../numeric/statistics.js';
import type { Coadd } from '../../spectro/combine/coadd.js';
import { medianSnr } from '../../spectro/extract/spectrum.js';
import { combineResolution } from '../../spectro/lsf/combine-resolution.js';
import { spectrumHdus } from '../products/spectrum-file.js';
import type { Member } from './members.js';
import { SECONDS_PER_DAY } from '../../spectro/constants.js';

/** Taken from the first spectrum. */
const OF_THE_OBJECT = ['OBJECT', 'RA', 'DEC', 'SLITID', 'OBJPOS', 'AIRORVAC', 'SPECSYS'];
/** Kept if all the spectra agree. */
const OF_THE_SETUP = ['INSTRUME', 'DISPERSR', 'SLITWID', 'OBSGEO-L', 'OBSGEO-B', 'OBSGEO-H'];
/** Averaged with the spectra's weights, if all have them. */
const AVERAGED = ['MJD-AVG', 'BJD_TDB', 'BERV', 'AIRMASS'];

/** NaN if any is unknown. */
export const totalSeconds = (members: readonly Member[]): number => sum(members.map(({ seconds }) => seconds ?? NaN));

function timeCards(header: Header, members: readonly Member[]): void {
  const ends = (key: string, side: number) =>
    members.map(
      ({ header: own, seconds = NaN }) =>
        own.number(key) ?? (own.number('MJD-AVG') ?? NaN) + (side * seconds) / 2 / SECONDS_PER_DAY,
    );
  const [start, end] = [Math.min(...ends('MJD-OBS', -1)), Math.max(...ends('MJD-END', 1))];
  header
    .set('DATE-OBS', members.flatMap((member) => member.header.string('DATE-OBS') ?? []).sort()[0], 'first start, UTC')
    .set('MJD-OBS', start, '[d] first start, UTC')
    .set('MJD-END', end, '[d] last end, UTC')
    .set('TELAPSE', (end - start) * SECONDS_PER_DAY, '[s] from first start to last end');
}

function coaddCards(members: readonly Member[], { spectrum, contributions }: Coadd, countSeconds?: number): Header {
  const first = members[0].header;
  const shared = OF_THE_SETUP.filter((key) => members.every(({ header }) => header.get(key) === first.get(key)));
  const header = new Header([...OF_THE_OBJECT, ...shared].flatMap((key) => first.card(key) ?? []));
  timeCards(header, members);
  for (const key of AVERAGED) {
    const from = first.number(key) ?? NaN;
    const offsets = members.map((member, k) => contributions[k].weight * ((member.header.number(key) ?? NaN) - from));
    header.set(key, from + sum(offsets), 'weighted mean');
  }
  return header
    .set('NCOMBINE', sum(members.map((member) => member.header.number('NCOMBINE') ?? 1)), 'exposures combined')
    .set('TEXPTIME', totalSeconds(members), '[s] total of all the exposures')
    .set('SCALTIME', countSeconds ?? 1, '[s] the time to which FLUX is scaled')
    .set('EXPTIME', countSeconds ?? totalSeconds(members), '[s]')
    .set('GAIN', countSeconds && first.number('GAIN'), '[electron/adu]')
    .set('SNR', medianSnr(spectrum), 'median, per pixel');
}

function coverageColumns(members: readonly Member[], { spectrum, contributions }: Coadd): Column[] {
  const count = new Int16Array(spectrum.wave.length);
  const seconds = new Float32Array(count.length);
  for (const [k, { used }] of contributions.entries()) {
    for (let i = 0; i < count.length; i++) {
      count[i] += used[i];
      if (used[i]) seconds[i] += members[k].seconds ?? NaN;
    }
  }
  return [
    { name: 'NUSED', values: count, description: 'spectra that went into this row' },
    { name: 'EXPOSURE', unit: 's', values: seconds, description: 'their total exposure' },
  ];
}

/** The layout of any spectrum, with more columns, and a table of the inputs. `countSeconds` is absent for fluxes. */
export function coaddHdus(members: readonly Member[], result: Coadd, countSeconds?: number): HduToWrite[] {
  const { spectrum, contributions } = result;
  const { unit } = members[0];
  const resolution = combineResolution(
    spectrum.wave,
    members.map((member) => member.spectrum),
    (k, row) => contributions[k].used[row] * contributions[k].weight,
    { resampled: true },
  );
  const [primary, rows, ...widths] = spectrumHdus(
    { ...spectrum, resolution },
    coaddCards(members, result, countSeconds),
    unit,
  );
  const table = tableOf([
    ...(rows.table?.columns ?? []),
    { name: 'ERR_BINNED', unit, values: new Float32Array(spectrum.binnedError), description: 'for sums of many rows' },
    ...coverageColumns(members, result),
  ]);
  const inputs = tableOf([
    { name: 'NAME', values: members.map(({ input }) => input.name) },
    { name: 'EXPTIME', unit: 's', values: Float64Array.from(members, ({ seconds }) => seconds ?? NaN) },
    { name: 'LEVEL', values: Float64Array.from(contributions, ({ level }) => 1 / (level?.factor ?? NaN)) },
    { name: 'SCALE', values: Float64Array.from(contributions, ({ scale }) => scale) },
    { name: 'WEIGHT', values: Float64Array.from(contributions, ({ weight }) => weight) },
    { name: 'REJECTED', values: Int32Array.from(contributions, ({ rejectedRows }) => rejectedRows) },
  ]);
  return [primary, { ...rows, table }, { name: 'INPUTS', table: inputs }, ...widths];
}
