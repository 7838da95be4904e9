import { describe, expect, it } from 'vitest';
import {
  readFits,
  readVectorFits,
  readVectorText,
  writeVectorFits,
  writeVectorText,
  Header,
} from '../../src/formats/index.js';
import { createRandom, evaluatePolynomial, mean, polynomialOf, rms, vector } from '../../src/numeric/index.js';
import { expectClose } from '../support/close.js';

const range = (length: number) => Array.from({ length }, (_, i) => i);
const bytes = (text: string) => new TextEncoder().encode(text);

describe('vector', () => {
  it('works in place, and changes nothing when it throws', () => {
    const values = Float64Array.of(4, 9, -1);
    expect(() => vector.sqrt(values, values)).toThrow('the element at index 2 is -1');
    expect(() => vector.divide(values, [2, 3, 0], values)).toThrow(vector.VectorError);
    expect(vector.add(values, Int16Array.of(1, 2, 3), values)).toBe(values);
    expect([...values]).toEqual([5, 11, 2]);
  });

  it('takes steps, the lower median and NaN', () => {
    expect([...vector.extract(range(9), 1, 8, 3)]).toEqual([1, 4, 7]);
    expect([...vector.resize([1, 2], 3)]).toEqual([1, 2, 0]);
    expect([vector.median([8, 1, NaN, 4, 2]), vector.median([8, 1, NaN, 4, 2], 'lower')]).toEqual([3, 2]);
    expect([...vector.sort([1, NaN, 3, 2], 'descending')]).toEqual([3, 2, 1, NaN]);
    expect(() => vector.mean([])).toThrow('at least 1 value');
    expect(() => vector.find([3, 2, 1], 2)).toThrow('ascending');
  });

  it('mends a dispersion relation by the shift of a model against an observed arc', () => {
    const arc = (relation: ReturnType<typeof polynomialOf>) =>
      range(300).map((pixel) =>
        mean([5100, 5230, 5480].map((line) => Math.exp(-(((evaluatePolynomial(relation, pixel) - line) / 4) ** 2)))),
      );
    const guess = polynomialOf([5000, 2]);
    const { shift } = vector.correlate(arc(guess), arc(polynomialOf([5014, 2])), 20);
    expect(evaluatePolynomial(guess, shift)).toBe(5014);
  });

  it('finds a shift on a high background if the overhang is ignored', () => {
    const line = (centre: number) =>
      range(100).map((x) => vector.gaussianAt({ centre, sigma: 2, area: 10, offset: 1e9 }, x));
    expect(vector.correlate(line(47), line(40), 20, { overhang: 'ignore' }).shift).toBe(7);
  });

  it('gives Gaussian errors that match the scatter, at any scale and in any order', () => {
    const random = createRandom(8);
    const truth = { centre: 6563.2, sigma: 0.9, area: 3e-16, offset: 1e-16 };
    const x = range(41).map((i) => 6558 + ((i * 7) % 41) / 4);
    const errors = x.map(() => 1e-17);
    const fits = range(200).map(() =>
      vector.fitGaussian(
        x,
        x.map((at) => random.normal(vector.gaussianAt(truth, at), 1e-17)),
        { errors },
      ),
    );
    for (const name of ['centre', 'sigma', 'area', 'offset'] as const) {
      const pulls = fits.map((fit) => (fit[name] - truth[name]) / fit.errors![name]);
      expectClose([mean(pulls), rms(pulls)], [0, 1], 0.2);
    }
  });

  it('says when there is no Gaussian, and names bad input', () => {
    const x = range(20);
    for (const y of [x.map(() => 3), x.map((at) => Math.exp(at / 4))]) {
      const fit = vector.fitGaussian(x, y);
      expect(fit.converged).toBe(false);
      expect(fit.centre + fit.sigma + fit.area + fit.offset).not.toBeNaN();
    }
    expect(() => vector.fitGaussian(x, x, { fixed: { sigma: 0 } })).toThrow('must be positive');
    expect(() => vector.fitGaussian(x, x, { errors: x })).toThrow('index 0 is 0');
    expect(() => vector.fitGaussian([1, 2, 3], [1, 2, 1])).toThrow('at least 4');
  });
});

describe('vector files', () => {
  it('keeps every value through text', () => {
    const values = [0.1 + 0.2, -0, NaN, -Infinity, 5e-324];
    expect([...readVectorText(bytes(writeVectorText(values)))]).toEqual(values);
  });

  it('reads text as people save it, and names a bad line', () => {
    expect([...readVectorText(bytes('\uFEFFIndex;X\r\n1;0,5\r\n\r\n2;1,5D2\r\n'))]).toEqual([0.5, 150]);
    expect([...readVectorText(bytes('#Index,,X\n1,,0.5\n2,,3\n'))]).toEqual([0.5, 3]);
    expect(() => readVectorText(bytes('1 2\n2 3\n3 x\n'))).toThrow(/line 3/i);
    expect(() => readVectorText(bytes('# nothing\n'))).toThrow();
  });

  it('adds an extension to a header, and refuses values that the type cannot hold', () => {
    const primary = writeVectorFits(undefined, { header: Header.from({ OBJECT: 'arc' }) });
    const file = writeVectorFits([1, 2], { appendTo: primary, header: Header.from({ EXTNAME: 'V' }) });
    expect(readFits(file).map((hdu) => [hdu.name ?? hdu.header.get('OBJECT'), hdu.verifyChecksum()])).toEqual([
      ['arc', true],
      ['V', true],
    ]);
    expect([...readVectorFits(file, 1)]).toEqual([1, 2]);
    expect(() => readVectorFits(file)).toThrow('not a one-dimensional image');
    expect(() => readVectorFits(file, 2)).toThrow('no HDU 2');
    for (const value of [256, -1, NaN]) expect(() => writeVectorFits([value], { bitpix: 8 })).toThrow('cannot hold');
  });
});
