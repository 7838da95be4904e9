import { numericColumn, tableOf, type Hdu, type HduToWrite, Header } from '../../formats/index.js';
import { efficiencyOf, type Response } from '../../spectro/flux/response.js';
import type { Curve } from '../../spectro/flux/tables.js';
import type { Transmission } from '../../spectro/flux/telluric.js';
import { checkProduct, extensionNamed } from './product-file.js';

/** What calibrates one spectral order. A plain long slit has one. */
export interface OrderResponse {
  response: Response;
  transmission: Transmission;
  /** Of an echelle: the only SLITID that it holds for. The merged spectrum's, 0, has no blaze and so no efficiency. */
  slit?: number;
}

/** A standard's bins: table over counts, and whether the fit used each. */
export interface StarPoints {
  frame: string;
  wave: Float64Array;
  measured: Float64Array;
  used: Uint8Array;
}

export interface StoredResponse {
  header: Header;
  extinction: Curve;
  orders: OrderResponse[];
}

const RESPONSE_UNIT = 'erg cm-2 electron-1';
const waveColumn = (values: Float64Array) => ({
  name: 'WAVE',
  unit: 'Angstrom',
  values,
  description: 'air, topocentric',
});
const numbered = (name: string, order: number) => (order === 0 ? name : `${name}${order + 1}`);

function orderHdus({ response, transmission, slit }: OrderResponse, order: number, area = NaN): HduToWrite[] {
  const { wave, value, error = value.map(() => NaN) } = response;
  const efficiency = (cm2: number) =>
    Float32Array.from(value, (each, i) => (slit === 0 ? NaN : efficiencyOf(each, wave[i], cm2)));
  const curve = tableOf([
    waveColumn(wave),
    { name: 'RESPONSE', unit: RESPONSE_UNIT, values: value },
    { name: 'RELATIVE_ERROR', values: new Float32Array(error) },
    { name: 'EFFECTIVE_AREA', unit: 'cm2', values: efficiency(1), description: 'mirror area times efficiency' },
    { name: 'EFFICIENCY', values: efficiency(area), description: 'electrons for each photon' },
  ]);
  const bands = tableOf([
    waveColumn(transmission.wave),
    { name: 'TRANSMISSION', values: new Float32Array(transmission.value) },
    { name: 'ERR', values: new Float32Array(transmission.error) },
    { name: 'AIRMASS', values: new Float32Array(transmission.wave.length).fill(transmission.airmass) },
  ]);
  return [
    { name: numbered('RESPONSE', order), header: new Header().set('SLITID', slit, 'the echelle order'), table: curve },
    { name: numbered('TELLURIC', order), table: bands },
  ];
}

/** `area` is the mirror's, in cm2. */
export function responseHdus(
  { header, extinction, orders }: StoredResponse,
  stars: StarPoints[],
  area?: number,
): HduToWrite[] {
  const rows = stars.flatMap(({ frame, wave, measured, used }) =>
    [...wave.keys()]
      .filter((i) => measured[i] > 0)
      .map((i) => ({ frame, at: wave[i], value: measured[i], used: used[i] })),
  );
  const points = tableOf([
    waveColumn(Float64Array.from(rows, ({ at }) => at)),
    { name: 'MEASURED', unit: RESPONSE_UNIT, values: Float32Array.from(rows, ({ value }) => value) },
    { name: 'USED', values: rows.map(({ used }) => used !== 0) },
    { name: 'FRAME', values: rows.map(({ frame }) => frame.replace(/[^ -~]/g, '_')) },
  ]);
  const air = tableOf([waveColumn(extinction.wave), { name: 'EXTINCTION', unit: 'mag', values: extinction.value }]);
  return [
    { header: header.set('NORDERS', orders.length, 'spectral orders') },
    ...orders.flatMap((order, k) => orderHdus(order, k, area)),
    { name: 'POINTS', table: points },
    { name: 'EXTINCTION', table: air },
  ];
}

export function readResponse(hdus: readonly Hdu[]): StoredResponse {
  checkProduct(hdus, 'RESPONSE');
  const columns = (name: string, ...titles: string[]) => {
    const table = extensionNamed(hdus, name, 'table').readTable();
    return titles.map((title) => numericColumn(table, title));
  };
  const { header } = hdus[0];
  const orders = Array.from({ length: Math.min(hdus.length, Math.max(1, header.number('NORDERS') ?? 1)) }, (_, k) => {
    const [wave, value, error] = columns(numbered('RESPONSE', k), 'WAVE', 'RESPONSE', 'RELATIVE_ERROR');
    const [at, share, noise, [airmass]] = columns(numbered('TELLURIC', k), 'WAVE', 'TRANSMISSION', 'ERR', 'AIRMASS');
    return {
      slit: extensionNamed(hdus, numbered('RESPONSE', k), 'table').header.number('SLITID'),
      response: { wave, value, error, perFlatSed: false },
      transmission: { wave: at, value: share, error: noise, airmass },
    };
  });
  const [wave, value] = columns('EXTINCTION', 'WAVE', 'EXTINCTION');
  return { header, extinction: { wave, value }, orders };
}
