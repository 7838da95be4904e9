import { Type } from 'typebox';
import { judge, type Reason } from '../spectro/verdict.js';
import { exportSpectrum } from './export/export-spectrum.js';
import { EXPORT_PARAMETERS, exportProblems } from './export/parameters.js';
import { storedWarnings } from './products/product-file.js';
import { spectrumInputs } from './products/spectrum-convention.js';
import { defineRecipe } from './recipe.js';
import { withFits } from './steps/inputs.js';

export const exportRecipe = defineRecipe({
  name: 'export',
  version: 2,
  summary: 'Write spectra as CSV, ECSV, VOTable, a linear image for IRAF, or ESO’s one-row table',
  description:
    'Converts each spectrum, in air or vacuum and topocentric or barycentric, and states both in the file. Only the linear image is resampled, and it keeps the flux. The one-row table is not checked against ESO’s standard.',
  keywords: ['convert', 'text', 'spreadsheet', 'splot', 'TOPCAT', 'vacuum', 'barycentric', 'wspectext'],
  inputs: spectrumInputs({ required: true }),
  parameters: Type.Object(EXPORT_PARAMETERS),
  products: [{ tag: 'EXPORT', description: 'One file for each spectrum.' }],
  quality: { files: 'Files written.' },
  example: 'slitworks run export spectra.sof --out tables --format=ecsv --medium=vacuum',
  check: exportProblems,

  async run(context) {
    const names = new Set<string>();
    const reasons: Reason[] = [];
    for (const input of context.inputs) {
      const { file, warnings } = await withFits(input, context, (hdus) => ({
        file: exportSpectrum(hdus, input.name, context.parameters),
        warnings: [...context.warnings, ...storedWarnings(hdus[0].header)],
      }));
      let { name } = file;
      for (let n = 2; names.has(name.toLowerCase()); n++) name = file.name.replace('.', `-${n}.`);
      names.add(name.toLowerCase());
      reasons.push(...warnings);
      await context.write({ ...file, name, tag: 'EXPORT', ...judge(warnings), quality: {} });
    }
    return { ...judge(reasons), quality: { files: names.size }, refused: [] };
  },
});
