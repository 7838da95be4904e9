import { describe, expect, it } from 'vitest';
import { readNumericColumn } from '../../src/formats/index.js';

const read = (text: string) => [...readNumericColumn(new TextEncoder().encode(text), 'flux')];

describe('readNumericColumn', () => {
  it.each([
    'flux\n1.5\n-20\n',
    '1.5\r\n-2e1',
    'pixel,flux\npx,-\n0,1.5\n1,-20',
    '\uFEFFpixel,"Flux"\n0,1.5\n\n1,"-20"\n',
    'The flux of an arc\n\npixel;flux [ADU]\n0;1,5\n1;-20\n;\n',
    '# made today\n# wave  flux\n  4000   1.5\n# half way\n  4001  -2.0D1\n',
    'name\tflux\tnote\na b\t1.5\t\nc\t\u221220\tok\n',
  ])('reads %j', (text) => {
    expect(read(text)).toEqual([1.5, -20]);
  });

  it('keeps the place of a missing value', () => {
    expect(read('pixel,flux\n0,\n1,NaN\n2,3')).toEqual([NaN, NaN, 3]);
  });

  it.each([
    ['a,b\n1,2', /no column named "flux"/],
    ['flux\n', /no rows/],
    ['flux,flux\n1,2', /two columns/],
    ['flux\n1\nbright', /Line 3: "bright"/],
    ['pixel,flux\n0,1,5', /Line 2 has 3 cells/],
    ['pixel;flux\n0;1,234', /Line 2.*ambiguous/],
  ])('names what is wrong with %j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
