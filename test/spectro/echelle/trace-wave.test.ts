import { describe, expect, it } from 'vitest';
import { Header, readFits, writeFits, type TableHdu } from '../../../src/formats/index.js';
import { evaluatePolynomial, polynomialOf } from '../../../src/numeric/index.js';
import { readTraceSetup, readTraceWaveTable, traceWaveTable } from '../../../src/recipes/products/trace-wave-file.js';
import * as tw from '../../../src/spectro/echelle/trace/index.js';

const band = (index: number, row: number, half = 8): tw.TracedOrder => ({
  index,
  centre: polynomialOf([row]),
  lower: polynomialOf([row - half]),
  upper: polynomialOf([row + half]),
  start: 0,
  end: 100,
});
const traces = tw.completeTraces([band(1, 19), band(3, 59)], { size: 100 });

describe('a TRACE_WAVE table', () => {
  it('answers look-ups in pixels from 1', () => {
    expect(tw.traceOrderValues(traces)).toEqual([1, 3]);
    expect([tw.traceCount(traces, 2), tw.traceRowIndex(traces, 3, 1), tw.traceRowIndex(traces, 3, 2)]).toEqual([
      0, 1, -1,
    ]);
    expect([...tw.traceCentres(traces, 3, 1, 2)]).toEqual([60, 60]);
    expect(tw.traceHeight(traces, 1, 1, 100)).toBe(16);
    expect(tw.heightBetween(polynomialOf([0, 0.1]), polynomialOf([0]), 100)).toBe(6);
    expect([...tw.middleBetween(polynomialOf([0, 2]), polynomialOf([4]), 2)]).toEqual([3, 4]);
    expect(evaluatePolynomial(tw.tracedOrderOf(traces[0], 100, 80).centre, 5)).toBe(19);
    expect(() => tw.traceWavelengths(traces, 1, 1, 5)).toThrow('has no wavelength');
    const { data } = tw.traceImage(traces, 1, 80);
    expect([10, 11, 27, 28, 59].map((y) => data[y])).toEqual([-1, 1, 1, -1, 3]);
  });

  it('merges and filters', () => {
    expect(tw.traceNumbers(tw.mergeTraces(traces, traces), 3)).toEqual([1, 2]);
    expect(tw.filterTraces(traces, 'K', 23, { K: [24, 25] })).toEqual([traces[1]]);
  });

  it('splits along a tilted slit, and the parts give the whole again', () => {
    // The slit leans half a column for each row, so 6 rows up a wavelength lies 3 columns on.
    const tilted = {
      ...traces[0],
      wavelength: polynomialOf([500, 1]),
      slitA: polynomialOf([-10, 1]),
      slitB: polynomialOf([0.5]),
    };
    const parts = tw.splitTraces([tilted, traces[1]], 4, 100, 1);
    expect(parts.map((part) => tw.traceYPosition(part, 100))).toEqual(
      [14, 18, 22, 26].map((y) => expect.closeTo(y) as number),
    );
    expect(tw.traceWavelengths(parts, 1, 4, 100)[52]).toBeCloseTo(550);
    expect(tw.deckerOfSlitFraction(parts[3].slitFraction ?? [0, 0, 0])).toEqual({ decker: '1_3', side: 'up' });
    const [whole] = tw.tracesAtSlitFraction([parts[0], parts[2]], tw.deckerSlitFraction('none'), 100);
    expect(evaluatePolynomial(whole.upper, 50)).toBeCloseTo(28);
    expect(tw.traceWavelengths([whole], 1, 1, 100)[49]).toBeCloseTo(550);
  });

  it("takes orders, wavelengths and the decker from CRIRES+'s headers, and survives a file", () => {
    const primary = new Header().set('INSTRUME', 'CRIRES').set('ESO INS OPTI8 NO', 2);
    const chip = new Header()
      .set('ESO INS WLEN CENY4', 30)
      .set('ESO INS WLEN BEGIN4', 2000)
      .set('ESO INS WLEN END4', 2099);
    const made = tw.completeTraces([band(1, 20, 3), band(2, 34, 3)], readTraceSetup(primary, chip, 100));
    const read = readTraceWaveTable(
      (readFits(writeFits([{}, { table: traceWaveTable(made) }]))[1] as TableHdu).readTable(),
    );
    expect(read.map(({ order, traceNumber, slitFraction }) => [order, traceNumber, slitFraction])).toEqual([
      [4, 1, [0, 0.125, 0.25]],
      [4, 2, [0.5, 0.625, 0.75]],
    ]);
    expect(tw.traceWavelengths(read, 4, 2, 100)[9]).toBeCloseTo(2009);
  });
});

it('cleans a mask of bridges and small clusters', () => {
  const cleaned = (opening: boolean) =>
    tw
      .cleanTraceMask(
        { width: 5, height: 3, data: Uint8Array.from('111110100011100', Number) },
        { opening, minCluster: 4 },
      )
      .data.join('');
  expect([cleaned(true), cleaned(false)]).toEqual(['111110000000000', '111110100011100']);
});
