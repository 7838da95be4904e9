import { numericColumn, readFits } from '../../src/formats/index.js';
import { interpolate } from '../../src/numeric/interpolate.js';
import { argMax } from '../../src/numeric/statistics.js';
import type { EchelleTruth } from '../../src/simulator/index.js';

export function columnsOf(bytes: Uint8Array, ...names: string[]): Float64Array[] {
  const hdu = readFits(bytes)[1];
  if (hdu.type !== 'table') throw new Error('The first extension is no table.');
  return names.map((name) => numericColumn(hdu.readTable(), name));
}

/**
 * The worst relative errors of the fitted efficiency within the free spectral ranges and of the blaze maxima, and the
 * worst of the maxima's places in such ranges. NaN if an order or a value is missing.
 */
export function efficiencyErrors(
  { orders, night }: Pick<EchelleTruth, 'orders' | 'night'>,
  tables: { efficiency: Uint8Array; blaze: Uint8Array },
): Record<'curve' | 'blaze' | 'place', number> {
  const [wave, number, fit] = columnsOf(tables.efficiency, 'Wave', 'Order', 'Eff');
  const [numbers, peaks, places] = columnsOf(tables.blaze, 'Order', 'Eff', 'Wave');
  const errors = orders.map(({ order, wavelength, efficiency }) => {
    const rows = [...wave.keys()].filter(
      (i) => number[i] === order && Math.abs(order - night.optics.gratingConstant / wave[i]) < 0.5,
    );
    const [row, top] = [numbers.indexOf(order), argMax(efficiency)];
    return {
      curve: Math.max(...rows.map((i) => Math.abs(fit[i] / interpolate(wavelength, efficiency, wave[i]) - 1))),
      blaze: Math.abs(peaks[row] / efficiency[top] - 1),
      place: order * Math.abs(places[row] / wavelength[top] - 1),
    };
  });
  const worst = (key: keyof (typeof errors)[number]) => Math.max(...errors.map((each) => each[key]));
  return { curve: worst('curve'), blaze: worst('blaze'), place: worst('place') };
}
