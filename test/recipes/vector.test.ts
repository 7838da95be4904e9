import { describe, expect, it } from 'vitest';
import {
  Header,
  readFits,
  readVectorText,
  tableOf,
  writeFits,
  writeVectorFits,
  writeVectorText,
} from '../../src/formats/index.js';
import { vector } from '../../src/numeric/index.js';
import { vectorRecipe } from '../../src/recipes/vector.js';
import { runOn } from '../support/spectrum-files.js';

const file = (content: string | Uint8Array, tag = 'VECTOR') => ({
  name: 'given',
  tag,
  bytes: typeof content === 'string' ? new TextEncoder().encode(content) : content,
});
const pixels = Float64Array.from({ length: 80 }, (_, i) => i);
const line = (centre: number) => pixels.map((x) => vector.gaussianAt({ centre, sigma: 3, area: 50, offset: 1000 }, x));

describe('the vector recipe', () => {
  it('leaves masked rows and nulls out of the statistics', async () => {
    const columns = [
      { name: 'FLUX', values: Float64Array.of(1, 2, 99, NaN, 6) },
      { name: 'mask', values: [false, false, true, false, false] },
    ];
    const [{ quality }] = await runOn(vectorRecipe, [file(writeFits([{ table: tableOf(columns) }]))]);
    expect(quality).toEqual({ count: 3, missing: 2, min: 1, max: 6, mean: 3, median: 2, stdev: Math.sqrt(7) });
  });

  it('filters the same values from each kind of text', async () => {
    for (const text of [
      writeVectorText([1.5, 9, 2, 3]),
      'Wave;Flux\r\n1;1,5\r\n2;9\r\n3;2\r\n4;3\r\n',
      '1.5\n9\n2\n3\n',
      '1 1.5\n2 9\n3 2\n4 3\n',
    ]) {
      const [, result] = await runOn(vectorRecipe, [file(text)], { operation: 'median', radius: 1, format: 'text' });
      expect([...readVectorText(result.bytes)]).toEqual([1.5, 2, 3, 3]);
    }
  });

  it('fits in the coordinates of an image, and keeps them', async () => {
    const image = file(writeVectorFits(line(40), { header: Header.from({ CRVAL1: 5000, CRPIX1: 11, CDELT1: 2 }) }));
    const [{ quality }, curve] = await runOn(vectorRecipe, [image], {
      operation: 'gaussian',
      from: 5020,
      offset: 1000,
    });
    expect(quality).toMatchObject({
      centre: expect.closeTo(5060, 6),
      sigma: expect.closeTo(6, 6),
      area: expect.closeTo(100, 6),
    });
    expect(readFits(curve.bytes)[0].header.number('CRVAL1')).toBe(5020);
  });

  it('measures a shift to a fraction of a sample, or refuses', async () => {
    const files = [file(writeVectorFits(line(35)), 'REFERENCE'), file(writeVectorFits(line(41.3)))];
    const [{ quality }] = await runOn(vectorRecipe, files, { operation: 'correlate' });
    expect(quality).toMatchObject({ shift: 6, refinedShift: expect.closeTo(6.3, 1) });
    await expect(runOn(vectorRecipe, files, { operation: 'correlate', shift: 4 })).rejects.toThrow('end of the search');
  });

  it('names what is wrong with a request or a file', async () => {
    const run = (text: string, parameters = {}) => runOn(vectorRecipe, [file(text)], parameters);
    await expect(run('1\n2\n', { operation: 'correlate' })).rejects.toThrow('needs a reference');
    await expect(run('1\n2\n', { radius: 1 })).rejects.toThrow('radius does not apply');
    await expect(run('a,b,c\n1,2,3\n')).rejects.toThrow('Name the column to use: a, b, c');
    await expect(run('1\n2\n', { operation: 'lowpass' })).rejects.toThrow('half-width');
  });
});
