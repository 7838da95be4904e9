import { readFileSync } from 'node:fs';
import { numericColumn, readFits, type TableHdu } from '../../src/formats/index.js';
import type { Spectrum } from './products.js';

export const orderOf = ({ header }: Spectrum) => header.number('SLITID')!;

export const columnOf = ({ path }: Pick<Spectrum, 'path'>, name: string) =>
  numericColumn((readFits(readFileSync(path))[1] as TableHdu).readTable(), name);
