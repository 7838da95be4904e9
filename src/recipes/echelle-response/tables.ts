import { tableOf, type HduToWrite, type Header } from '../../formats/index.js';
import type { OrderEfficiency } from '../../spectro/echelle/response/index.js';

const WAVE = { name: 'Wave', unit: 'Angstrom', description: 'air, topocentric' };

const joined = (parts: readonly ArrayLike<number>[]) => Float64Array.from(parts.flatMap((part) => Array.from(part)));
const repeated = (orders: readonly { order: number; wave: Float64Array }[]) =>
  new Int32Array(joined(orders.map(({ order, wave }) => wave.map(() => order))));

/** The direct or inverse response in each pixel of some spectra. */
export function curveHdus(
  header: Header,
  unit: string,
  orders: readonly { order: number; wave: Float64Array; value: Float64Array }[],
): HduToWrite[] {
  const table = tableOf([
    { ...WAVE, values: joined(orders.map(({ wave }) => wave)) },
    { name: 'Response', unit, values: joined(orders.map(({ value }) => value)), description: '0 where undefined' },
    { name: 'Order', values: repeated(orders), description: '0 is the merged spectrum' },
  ]);
  return [{ header }, { name: 'CURVE', table }];
}

/** `orders` hold effective areas. `area` is the mirror's in cm2, and NaN where it is not known. */
export function efficiencyHdus(header: Header, orders: readonly OrderEfficiency[], area: number): HduToWrite[] {
  const column = (key: 'wave' | 'width' | 'efficiency' | 'measured' | 'error') =>
    joined(orders.map((order) => order[key]));
  const share = (key: 'efficiency' | 'measured' | 'error') => Float32Array.from(column(key), (cm2) => cm2 / area);
  const table = tableOf([
    { ...WAVE, values: column('wave') },
    { name: 'Eff', values: share('efficiency'), description: 'electrons for each photon, fitted' },
    { name: 'Binsize', unit: 'Angstrom', values: new Float32Array(column('width')) },
    { name: 'Order', values: repeated(orders) },
    { name: 'Measured', values: share('measured'), description: 'in this pixel alone' },
    { name: 'MeasuredErr', values: share('error'), description: '1 sigma' },
    {
      name: 'EffArea',
      unit: 'cm2',
      values: new Float32Array(column('efficiency')),
      description: 'mirror area times Eff',
    },
  ]);
  return [{ header }, { name: 'EFFICIENCY', table }];
}

export function blazeHdus(header: Header, orders: readonly OrderEfficiency[], area: number): HduToWrite[] {
  const table = tableOf([
    { name: 'Order', values: Int32Array.from(orders, ({ order }) => order) },
    { ...WAVE, values: Float64Array.from(orders, ({ blaze }) => blaze.wave) },
    { name: 'Eff', values: Float32Array.from(orders, ({ blaze }) => blaze.efficiency / area) },
    { name: 'EffErr', values: Float32Array.from(orders, ({ blaze }) => blaze.error / area), description: 'of the fit' },
    { name: 'EffArea', unit: 'cm2', values: Float32Array.from(orders, ({ blaze }) => blaze.efficiency) },
    { name: 'AtEnd', values: orders.map(({ blaze }) => blaze.atEnd), description: 'the order ends before its peak' },
    { name: 'Source', values: orders.map(({ source }) => source), description: 'of the fitted curve' },
  ]);
  return [{ header }, { name: 'BLAZE', table }];
}
