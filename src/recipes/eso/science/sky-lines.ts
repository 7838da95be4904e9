import { findColumn, numericColumn } from '../../../formats/index.js';
import { Refusal } from '../../../spectro/verdict.js';
import type { SpectralLine } from '../../../spectro/wavelength/line-list.js';
import { inputsTagged, withFits, type StepContext } from '../../steps/inputs.js';
import { angstromsIn, asFitsTable, inAngstrom } from '../../steps/user-table.js';

export const SKY_CATALOG_TAGS = ['SKY_LINE_CATALOG', 'MASTER_SKYLINECAT'];

/** The lines of the sky catalogue among the inputs, or else the built-in ones. */
export async function loadSkyLines(context: StepContext): Promise<readonly SpectralLine[]> {
  const input = inputsTagged(context, ...SKY_CATALOG_TAGS).at(0);
  if (!input) return context.references.lines().sky;
  return withFits(asFitsTable(input, /^WLEN$/i), context, (hdus) => {
    const table = hdus.find((hdu) => hdu.type === 'table')?.readTable();
    const column = table && findColumn(table, 'WLEN');
    const wavelengths = column
      ? inAngstrom(numericColumn(table, 'WLEN'), angstromsIn(column)).filter((at) => at > 0)
      : [];
    if (wavelengths.length === 0)
      throw new Refusal('wrong-product', `It was given as ${input.tag}, but has no column WLEN with wavelengths.`);
    return Array.from(wavelengths.sort(), (wavelength) => ({ wavelength, strength: 1, species: 'sky' }));
  });
}
