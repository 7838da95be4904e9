import {
  evaluatePolynomial,
  normalCdf,
  polynomialOf,
  solvePolynomial,
  type Polynomial,
} from '../../../src/numeric/index.js';
import { createRandom } from '../../../src/numeric/random.js';
import type { ArcSolution } from '../../../src/spectro/wavelength/identify-arc.js';
import type { LineCatalog } from '../../../src/spectro/wavelength/line-list.js';

export interface Optics {
  length: number;
  /** The slit's image in pixels, and the Gaussian blur on top of it. */
  slit?: number;
  blur?: number;
  background?: number;
  seed?: number;
}

/** Electrons in each pixel, with shot and read noise, for lines given as [pixel, electrons]. */
export function renderLines(lines: [number, number][], optics: Optics): Float64Array {
  const { length, slit = 3, blur = 0.9, background = 50, seed = 1 } = optics;
  const flux = new Float64Array(length).fill(background);
  const reach = slit / 2 + 6 * blur;
  for (const [centre, electrons] of lines) {
    for (let i = Math.max(0, Math.ceil(centre - reach)); i < Math.min(length, centre + reach); i++) {
      for (const part of [-0.4, -0.2, 0, 0.2, 0.4]) {
        const offset = i + part - centre;
        flux[i] +=
          (electrons * (normalCdf((offset + slit / 2) / blur) - normalCdf((offset - slit / 2) / blur))) / (5 * slit);
      }
    }
  }
  const random = createRandom(seed, 'noise');
  return flux.map((value) => random.normal(value, Math.sqrt(value + 9)));
}

/** A relation with these quadratic and higher terms, as shares of the linear one. */
export function grism(length: number, centre: number, dispersion: number, bends = [0.03, -0.008]): Polynomial {
  const half = (length - 1) / 2;
  return polynomialOf([centre, dispersion * half, ...bends.map((bend) => bend * dispersion * half)], half, half);
}

/** An arc of lines given as [wavelength, electrons]. */
export function renderArc(lines: [number, number][], truth: Polynomial, optics: Optics): Float64Array {
  const placed = lines.map(([wavelength, electrons]): [number, number] => [
    solvePolynomial(truth, wavelength, 0, optics.length - 1),
    electrons,
  ]);
  return renderLines(
    placed.filter(([pixel]) => pixel >= 0),
    optics,
  );
}

/** The lamps' lines, each off its listed strength by a factor of about two, as in a real lamp. */
export function lampLines(catalog: LineCatalog, lamps: string[], seed = 1): [number, number][] {
  const random = createRandom(seed, 'strengths');
  return lamps
    .flatMap((lamp) => catalog[lamp])
    .map(({ wavelength, strength, species }) => [
      wavelength,
      (species === 'Ar II' ? 3 : 300) * strength * Math.exp(random.normal(0, 0.6)),
    ]);
}

/** The solution minus the truth, in pixels, for each pixel of a span. */
export function pixelErrors({ polynomial, valid }: ArcSolution, truth: Polynomial, [first, last] = valid): number[] {
  return Array.from({ length: last - first + 1 }, (_, i) => {
    const [here, next] = [0, 1].map((step) => evaluatePolynomial(truth, first + i + step));
    return Math.abs((evaluatePolynomial(polynomial, first + i) - here) / (next - here));
  });
}

/** A helium, neon and argon lamp whose lines and strengths owe nothing to the built-in lists. */
// prettier-ignore
export const HE_NE_AR: [number, number][] = [
  [4921.931, 20], [5015.678, 70], [5400.562, 9], [5852.488, 40], [5875.621, 90], [5881.895, 18], [5944.834, 25],
  [6029.997, 9], [6074.338, 20], [6096.163, 30], [6143.063, 60], [6163.594, 20], [6266.495, 35], [6334.428, 35],
  [6382.991, 50], [6402.248, 90], [6506.528, 45], [6532.882, 15], [6598.953, 25], [6678.151, 40], [6678.276, 30],
  [6717.043, 20], [6929.467, 35], [6965.431, 30], [7032.413, 70], [7065.19, 40], [7067.218, 20], [7173.938, 7],
  [7245.167, 25], [7272.936, 12], [7281.349, 8], [7383.981, 40], [7438.898, 8], [7503.869, 55], [7514.652, 45],
  [7635.106, 100], [7723.761, 20], [7724.207, 30], [7948.176, 35], [8006.157, 30], [8014.786, 40], [8103.693, 50],
  [8115.311, 95], [8264.522, 45], [8377.608, 12], [8408.21, 50], [8424.648, 55], [8521.442, 20], [9122.967, 70],
  [9224.499, 20], [9354.22, 7], [9657.786, 30], [9784.503, 10],
].map(([wavelength, strength]) => [wavelength, 3000 * strength]);
