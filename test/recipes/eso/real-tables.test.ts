import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Header } from '../../../src/formats/index.js';
import { median } from '../../../src/numeric/index.js';
import { loadArcCatalog } from '../../../src/recipes/eso/calibration/line-catalog.js';
import { configure, loadConfiguration } from '../../../src/recipes/eso/configuration.js';
import { forsCalib } from '../../../src/recipes/eso/fors-calib.js';
import { loadEsoCalibrations } from '../../../src/recipes/eso/read-calibrations.js';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { wavelengthAtColumn } from '../../../src/spectro/index.js';
import { hasShared, sharedPath } from '../../support/outside.js';
import { columnOf, headerOf, imageOf, inputsOf, tableIn } from './calibration-runs.js';

const GRISMS = ['150I', '300I', '300V', '600B', '600RI', '600z', '1028z', '1200R'];

describe.skipIf(!hasShared('data', 'eso')).each(GRISMS)('ESO’s tables for FORS2 %s', (grism) => {
  const file = (folder: string, tag: string) => ({
    tag,
    bytes: readFileSync(sharedPath('data', 'eso', folder, `GRIS_${grism}_${tag.toLowerCase()}.fits`)),
  });

  it('give a smooth solution that follows their rows', async () => {
    const files = ['DISP_COEFF_LSS', 'SLIT_LOCATION_LSS', 'FLAT_SED_LSS'].map((tag) => file('fors2_products', tag));
    const raw: any = {
      input: { tag: 'SCIENCE_LSS', name: 'science.fits' },
      header: headerOf(files[0]),
      layout: { dispersionAxis: 'x' },
      assembled: { width: 2048, height: 1024 },
    };
    const load = (given: typeof files) => loadEsoCalibrations({ inputs: inputsOf(given) } as any, raw);
    if (grism === '600B') {
      // This grism's FLAT_SED is of the other chip.
      await expect(load(files)).rejects.toThrow('chip is CCID20-14-5-3');
      raw.header.delete('ESO DET CHIP1 ID');
    }
    const { solutions, grid, flatSed } = await load(files);
    expect([grid.count, flatSed?.grid.count]).toEqual([imageOf(files[2]).width, grid.count]);
    const terms = tableIn(files[0])
      .columns.filter(({ name }) => /^c\d/.test(name))
      .map(({ name }) => columnOf(files[0], name));
    for (const share of [0.2, 0.5, 0.8]) {
      const wavelength = grid.start + share * grid.count * grid.step;
      const misses = terms[0].map((_, row) => {
        const x = terms.reduce((total, term, k) => total + term[row] * (wavelength - grid.reference) ** k, -0.5);
        return Math.abs(wavelengthAtColumn(solutions[0], x, row - (terms[0].length - 1) / 2) - wavelength) / grid.step;
      });
      expect(median(misses)).toBeLessThan(0.05);
    }
  });

  it('give settings and lines', async () => {
    const files = ['GRISM_TABLE', 'MASTER_LINECAT'].map((tag) => file('fors2_static', tag));
    const context: any = {
      inputs: inputsOf(files),
      references: builtInReferences(),
      parameters: { wdegree: 1, wradius: 4 },
      explicit: new Set(['wdegree']),
    };
    const frame = { name: 'arc.fits', header: Header.from({ 'ESO INS GRIS1 NAME': `GRIS_${grism}` }) };
    const { parameters } = configure(context, forsCalib.parameters, await loadConfiguration(context, frame));
    expect(parameters).toMatchObject({ wdegree: 1, wradius: 4, dispersion: columnOf(files[0], 'dispersion')[0] });
    const { listed } = await loadArcCatalog(context, frame, { used_linesets: 'standard,extended', ignore_lines: '' });
    expect(listed).toHaveLength(tableIn(files[1]).rows);
  });
});
