import { evaluatePolynomial, normalCdf } from '../../../src/numeric/index.js';
import { createRandom } from '../../../src/numeric/random.js';
import { evaluateSurface } from '../../../src/numeric/surface.js';
import type { Frame } from '../../../src/spectro/detector/frame.js';
import type { MaskDescription } from '../../../src/spectro/masks/description.js';
import { slitCentreAt, slitCoordinate } from '../../../src/spectro/slits/slit.js';
import type { LineCatalog } from '../../../src/spectro/wavelength/line-list.js';
import type { SlitSolution } from '../../../src/spectro/wavelength/slit-solution.js';

/** In pixels of a perfect camera, where the reference wavelength falls. */
export interface TestSlit {
  id: number;
  x: number;
  y: number;
  length: number;
  /** Pixels along x for each row. */
  lean?: number;
  /** Factors on the light of the arc and of the flat. */
  arc?: number;
  flat?: number;
  /** Pixels by which the ends of its spectrum stray from the optics of the field. */
  stray?: number;
  /** The shift of its jaws along x, against the distance from its middle. */
  jaws?: (s: number) => number;
  reference?: boolean;
  unlisted?: boolean;
}

export interface TestMask {
  slits: TestSlit[];
  width?: number;
  height?: number;
  /** Pixels by which the corners move outwards, and radians by which the detector is turned. */
  distortion?: number;
  rotation?: number;
  /** Wavelength falls with x. */
  falling?: boolean;
}

export const REFERENCE = 7000;
const HALF_BAND = 1250;
const PIXELS_PER_MM = 8;
const LINES = [
  5852.488, 5944.834, 6029.997, 6096.163, 6143.063, 6217.281, 6266.495, 6334.428, 6402.248, 6506.528, 6598.953,
  6678.276, 6717.043, 6929.467, 6965.431, 7032.413, 7173.938, 7245.167, 7383.981, 7438.898, 7635.106, 7723.761,
  7948.176, 8014.786, 8115.311,
];
export const CATALOG: LineCatalog = { arc: LINES.map((wavelength) => ({ wavelength, strength: 1, species: 'arc' })) };

const sizeOf = ({ width = 1000, height = 320 }: TestMask) => ({ width, height });

/** Where the light of one wavelength falls that passes a slit at `s` from its middle. */
export function imageOf(mask: TestMask, slit: TestSlit, wavelength: number, s = 0): { x: number; y: number } {
  const { width, height } = sizeOf(mask);
  const { distortion = 3, rotation = 0.004 } = mask;
  const t = (wavelength - REFERENCE) / HALF_BAND;
  const along = (mask.falling ? -1 : 1) * (300 * t - 5 * t * t + t ** 3 + (slit.stray ?? 0) * t * t);
  const dx = slit.x + along + (slit.lean ?? 0) * s + (slit.jaws?.(s) ?? 0) - width / 2;
  const dy = slit.y + s - height / 2;
  const corner = Math.hypot(width, height) / 2;
  const swell = 1 + (distortion / corner) * ((dx * dx + dy * dy) / corner ** 2);
  return { x: width / 2 + swell * (dx - rotation * dy), y: height / 2 + swell * (dy + rotation * dx) };
}

function paint(mask: TestMask, slit: TestSlit, flat: Float32Array, arc: Float32Array): void {
  const { width, height } = sizeOf(mask);
  const half = slit.length / 2;
  const forRows = (wavelength: number, visit: (y: number, s: number, opening: number) => void) => {
    const [low, high] = [-half, half].map((s) => imageOf(mask, slit, wavelength, s).y);
    for (let y = Math.max(0, Math.floor(low - 4)); y < Math.min(height, high + 4); y++) {
      let s = -half + (slit.length * (y - low)) / (high - low);
      s += y - imageOf(mask, slit, wavelength, s).y;
      visit(y, s, normalCdf((half - s) / 0.8) - normalCdf((-half - s) / 0.8));
    }
  };
  LINES.forEach((wavelength, k) =>
    forRows(wavelength, (y, s, opening) => {
      const centre = imageOf(mask, slit, wavelength, s).x;
      const level = opening * (slit.arc ?? 1) * 2000 * (1 + ((7 * k) % 9));
      for (let x = Math.max(0, Math.floor(centre - 6)); x < Math.min(width, centre + 6); x++)
        arc[y * width + x] += level * Math.exp(-0.5 * ((x - centre) / 1.3) ** 2);
    }),
  );
  for (let wavelength = REFERENCE - HALF_BAND, last = NaN; wavelength < REFERENCE + HALF_BAND; wavelength += 1) {
    const x = Math.round(imageOf(mask, slit, wavelength).x);
    if (x === last || x < 0 || x >= width) continue;
    last = x;
    const level = (slit.flat ?? 1) * 20_000 * Math.min(1, (HALF_BAND - Math.abs(wavelength - REFERENCE)) / 60);
    const ends = [-half, half].map((s) => imageOf(mask, slit, wavelength, s));
    const slope = (imageOf(mask, slit, wavelength + 4).y - imageOf(mask, slit, wavelength).y) / (mask.falling ? -1 : 1);
    const [low, high] = ends.map((end) => end.y + slope * (x - end.x));
    for (let y = Math.max(0, Math.floor(low - 4)); y < Math.min(height, high + 4); y++)
      flat[y * width + x] += level * (normalCdf((y - low) / 0.8) - normalCdf((y - high) / 0.8));
  }
}

export function renderMask(mask: TestMask): { flat: Frame; arc: Frame } {
  const { width, height } = sizeOf(mask);
  const [flat, arc] = [0, 1].map(() => new Float32Array(width * height));
  for (const slit of mask.slits) paint(mask, slit, flat, arc);
  const random = createRandom(1);
  const expose = (data: Float32Array): Frame => {
    for (let i = 0; i < data.length; i++) data[i] = random.normal(data[i], Math.sqrt(9 + data[i]));
    const floor = new Float32Array(data.length).fill(9);
    return { width, height, data, floor, gain: 1, mask: new Uint16Array(data.length) };
  };
  return { flat: expose(flat), arc: expose(arc) };
}

export function describeMask({ slits }: TestMask, signs = [1, 1]): MaskDescription {
  return {
    mode: 'MXU',
    longSlit: false,
    slits: slits
      .filter(({ unlisted }) => !unlisted)
      .map(({ id, x, y, length, lean = 0, reference }) => {
        const [lower, upper] = [-length / 2, length / 2]
          .map((s) => ({
            x: (signs[0] * (x + lean * s - 500)) / PIXELS_PER_MM,
            y: (signs[1] * (y + s - 100)) / PIXELS_PER_MM,
          }))
          .sort((a, b) => a.y - b.y);
        return { id, lower, upper, reference };
      }),
  };
}

/** The largest errors in pixels of a solution, along the dispersion and across it. */
export function errorsOf(mask: TestMask, truth: TestSlit, { slit, tilt, dispersion }: SlitSolution) {
  const worst = { along: 0, across: 0 };
  for (let wavelength = 5950; wavelength < 8100; wavelength += 150) {
    for (const s of [0, -0.3 * truth.length, 0.3 * truth.length]) {
      const { x, y } = imageOf(mask, truth, wavelength, s);
      if (x < slit.start + 20 || x > slit.end - 20 || y < 1 || y > sizeOf(mask).height - 2) continue;
      const found = evaluatePolynomial(dispersion, x - evaluateSurface(tilt, x, slitCoordinate(slit, x, y)));
      worst.along = Math.max(worst.along, (Math.abs(found - wavelength) * 300) / HALF_BAND);
      if (s === 0) worst.across = Math.max(worst.across, Math.abs(slitCentreAt(slit, x) - y));
    }
  }
  return worst;
}
