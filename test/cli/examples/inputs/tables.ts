import { expect } from 'vitest';
import { openTable } from '../../../../src/formats/index.js';
import type { ExampleFolder, ExampleInputs, Examples } from '../example.js';

function galaxies(folder: ExampleFolder) {
  folder.write('galaxies.dat', 'M87 187.706\n');
  folder.write('galaxies.fmt', 'DEFINE/FIELD C*8 :NAME\nDEFINE/FIELD D F8.3 :RA "deg"\n');
  folder.sof('galaxies.sof', { DATA: 'galaxies.dat', FORMAT: 'galaxies.fmt' });
  folder.write('galaxies.csv', 'NAME,RA [deg]\r\nM87,187.706\r\n');
  folder.sof('table.sof', { TABLE: 'galaxies.csv' });
}

const writes = (file: string, units: (string | undefined)[]): ExampleInputs => ({
  prepare: galaxies,
  check: ({ folder }) => expect(openTable(folder.read(file)).table.columns.map(({ unit }) => unit)).toEqual(units),
});

export const examples: Examples = {
  table: writes('galaxies.fits', [undefined, 'deg']),
  'run table_create': writes('tables/galaxies.table.fits', [undefined, 'deg']),
  'run table_add_column': writes('tables/galaxies.table.csv', [undefined, 'deg', 'km/s']),
  'run table_convert': writes('tables/galaxies.table.ecsv', [undefined, 'deg']),
  'run table_print': {
    prepare: galaxies,
    check: ({ folder }) => expect(String(folder.read('tables/galaxies.table.txt'))).toContain('M87   187.706'),
  },
};
