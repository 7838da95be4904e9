import { fitLinear, predictionVariance, type LinearFit, type Polynomial } from '../../../numeric/index.js';

/** Terms in powers of scaled pixel and scaled order index, each with the size it can be expected to have. */
export interface SurfaceForm {
  pixel: { centre: number; scale: number };
  index: { centre: number; scale: number };
  terms: { pixelPower: number; indexPower: number; prior: number }[];
}

export interface SurfacePoint {
  pixel: number;
  index: number;
  value: number;
  weight: number;
}

export interface OrderSurface extends LinearFit {
  form: SurfaceForm;
}

/** The terms up to a degree in each variable. Mixed terms stop one above the higher of the two. */
export function termsUpTo(
  pixelDegree: number,
  indexDegree: number,
  prior: (pixelPower: number, indexPower: number) => number,
): SurfaceForm['terms'] {
  const terms: SurfaceForm['terms'] = [];
  for (let indexPower = 0; indexPower <= indexDegree; indexPower++) {
    const highest = Math.min(pixelDegree, Math.max(pixelDegree, indexDegree) + 1 - indexPower);
    for (let pixelPower = 0; pixelPower <= highest; pixelPower++)
      terms.push({ pixelPower, indexPower, prior: prior(pixelPower, indexPower) });
  }
  return terms;
}

const pixelPowers = new Float64Array(12).fill(1);
const indexPowers = new Float64Array(12).fill(1);

function fillRow(form: SurfaceForm, pixel: number, index: number, row: Float64Array): Float64Array {
  const t = (pixel - form.pixel.centre) / form.pixel.scale;
  const v = (index - form.index.centre) / form.index.scale;
  for (let k = 1; k < pixelPowers.length; k++) {
    pixelPowers[k] = pixelPowers[k - 1] * t;
    indexPowers[k] = indexPowers[k - 1] * v;
  }
  const { terms } = form;
  for (let k = 0; k < terms.length; k++) row[k] = pixelPowers[terms[k].pixelPower] * indexPowers[terms[k].indexPower];
  return row;
}

/** Least squares with the priors as further points, so that the error is honest even where there are no lines. */
export function fitOrderSurface(form: SurfaceForm, points: readonly SurfacePoint[]): OrderSurface {
  const { terms } = form;
  const basis = (i: number, row: Float64Array) => {
    if (i < terms.length) row.fill(0)[i] = 1;
    else fillRow(form, points[i - terms.length].pixel, points[i - terms.length].index, row);
  };
  const values = [...terms.map(() => 0), ...points.map(({ value }) => value)];
  const weights = [...terms.map(({ prior }) => prior ** -2), ...points.map(({ weight }) => weight)];
  return { ...fitLinear(basis, terms.length, values, weights), form };
}

/** A surface along one order. */
export interface OrderCurve {
  polynomial: Polynomial;
  varianceAt: (pixel: number) => number;
}

export function alongOrder({ form, coefficients, covariance }: OrderSurface, index: number): OrderCurve {
  const { terms, pixel } = form;
  const size = Math.max(...terms.map(({ pixelPower }) => pixelPower)) + 1;
  const factors = fillRow(form, pixel.centre + pixel.scale, index, new Float64Array(terms.length));
  const powers = new Array<number>(size).fill(0);
  const reduced = { covariance: new Float64Array(size * size) };
  terms.forEach((a, i) => {
    powers[a.pixelPower] += factors[i] * coefficients[i];
    terms.forEach((b, k) => {
      const entry = factors[i] * factors[k] * covariance[i * terms.length + k];
      reduced.covariance[a.pixelPower * size + b.pixelPower] += entry;
    });
  });
  const row = new Float64Array(size).fill(1);
  const varianceAt = (x: number) => {
    for (let k = 1; k < size; k++) row[k] = (row[k - 1] * (x - pixel.centre)) / pixel.scale;
    return Math.max(0, predictionVariance(reduced, row));
  };
  return { polynomial: { coefficients: powers, centre: pixel.centre, scale: pixel.scale }, varianceAt };
}
