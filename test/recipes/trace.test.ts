import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readFits, writeFits, type TableHdu } from '../../src/formats/index.js';
import { createImage, evaluatePolynomial } from '../../src/numeric/index.js';
import { readTraceWaveTable } from '../../src/recipes/products/trace-wave-file.js';
import { simulateEchelle } from '../../src/simulator/echelle/simulate-echelle.js';
import { transposeImage } from '../../src/kernels/index.js';
import { scratchFolder, slitworks } from '../support/outside.js';

it('traces each detector of a file in its own pixels, and refuses the unlit one alone', () => {
  const echelle = simulateEchelle({ design: 'fibre', seed: 4 });
  const image = echelle.observe(echelle.flat());
  const cwd = scratchFolder();
  const hdus = { CHIP1: image, CHIP1ERR: image, CHIP2: transposeImage(image), CHIP3: createImage(64, 64) };
  writeFileSync(
    join(cwd, 'flat.fits'),
    writeFits([{}, ...Object.entries(hdus).map(([name, each]) => ({ name, image: each }))]),
  );
  writeFileSync(join(cwd, 'flat.sof'), 'flat.fits UTIL_CALIB\n');
  expect(slitworks(['run', 'trace', 'flat.sof', '--out', 'out', '--degree=4'], { cwd }).status).toBe(3);

  const tables = readFits(readFileSync(join(cwd, 'out/trace_wave.fits'))).slice(1) as TableHdu[];
  expect(tables.map(({ name, header }) => [name, header.number('DISPAXIS')])).toEqual([
    ['CHIP1', 1],
    ['CHIP2', 2],
    ['CHIP3', undefined],
  ]);
  const truth = echelle.orders.map(({ centre }) => centre[20] + 1).sort((a, b) => a - b);
  for (const table of tables.slice(0, 2)) {
    const traces = readTraceWaveTable(table.readTable());
    expect(traces.map(({ all }) => evaluatePolynomial(all, 21))).toEqual(
      truth.map((y) => expect.closeTo(y, 1) as number),
    );
    expect(traces[0].all.coefficients).toHaveLength(5);
  }
  expect(readFileSync(join(cwd, 'out/trace_wave.png')).toString('latin1', 1, 4)).toBe('PNG');
});
