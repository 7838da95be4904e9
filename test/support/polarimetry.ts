import { Header, numericColumn, readFits, tableOf, writeFits } from '../../src/formats/index.js';
import { firstTable } from '../../src/recipes/eso/read-product.js';
import { injectedStokes, type PolarisedStar } from '../../src/simulator/index.js';

/** A made-up plate, as chromatic as real ones are. */
export const ZERO_ANGLE = { wave: [4000, 6000, 7000, 9000], angle: [2, 5, -4, -1] };

export function tableFile(columns: Record<string, number[]>, category?: string): Uint8Array {
  const table = tableOf(Object.entries(columns).map(([name, values]) => ({ name, values: Float64Array.from(values) })));
  return writeFits([{ header: new Header().set('ESO PRO CATG', category) }, { table }]);
}

export function readStokes(bytes: Uint8Array) {
  const hdus = readFits(bytes);
  const [{ header }, table] = [hdus[0], firstTable(hdus)];
  return { header, slitlet: header.number('SLITID')!, column: (name: string) => numericColumn(table, name) };
}

/** The departure from the truth over the error, for each bin that has a value. */
export function pullsOf({ column }: ReturnType<typeof readStokes>, name: string, star: PolarisedStar): number[] {
  const [wave, value, error] = ['WAVE', name, `${name}_ERR`].map(column);
  const truth = (at: number) => (name.startsWith('NULL') ? 0 : injectedStokes(star, at)[name.toLowerCase() as 'q']);
  return Array.from(wave, (at, i) => (value[i] - truth(at)) / error[i]).filter(Number.isFinite);
}
