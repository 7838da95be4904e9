// An arc of an image slicer in MUSE's layouts, whose line-spread function is known.
import { tableOf, writeFits } from '../formats/index.js';
import { sampleAt } from '../numeric/interpolate.js';
import { createRandom } from '../numeric/random.js';
import type { Line } from './lines.js';

export interface IfuArcOptions {
  seed?: number;
  slices?: number;
  width?: number;
  height?: number;
  /** Air Angstrom, and adu in one detector column. By default 36 lines that cover the detector. */
  lines?: readonly Line[];
  /** Lines that shine but are not in the catalog. */
  unlisted?: readonly Line[];
  /** Multiplies the width of the optics' profile. */
  blur?: number;
  /** Pixels along the dispersion for each pixel along a slice. */
  tilt?: number;
  cosmicRays?: number;
}

export interface IfuArc {
  files: Record<'ARC' | 'TRACE_TABLE' | 'WAVECAL_TABLE' | 'LINE_CATALOG', Uint8Array>;
  lines: readonly Line[];
  /** The true profile per Angstrom, pixel included, against the distance from a line. */
  lsf(slice: number, wavelength: number): (offset: number) => number;
  /** At a pixel counted from 1. */
  wavelengthAt(slice: number, x: number, y: number): number;
}

const [BLUE_END, DISPERSION, CURVATURE] = [4600, 1.25, -1e-5];
const [BIAS, READ_NOISE, CONTINUUM] = [1000, 3, 20];
const [REACH, STEP] = [10, 0.025];

/** A flat-topped core whose red side is the wider, and a faint halo: no Gauss-Hermite function. */
function optics(offset: number, width: number, skew: number): number {
  const z = offset / (width * (1 + skew * Math.tanh((2 * offset) / width)));
  return Math.exp(-(Math.abs(z) ** 2.6)) + 0.04 * Math.exp(-0.5 * ((offset - 0.5 * width) / (1.1 * width)) ** 2);
}

function profileOf(width: number, skew: number, pixel: number): (offset: number) => number {
  const samples = new Float64Array((2 * REACH) / STEP + 1).map((_, i) => {
    let total = 0;
    for (let k = -3.5; k < 4; k++) total += optics(i * STEP - REACH + (k * pixel) / 8, width, skew);
    return total;
  });
  const area = STEP * samples.reduce((a, b) => a + b);
  return (offset) => sampleAt(samples, (offset + REACH) / STEP) / area;
}

export function simulateIfuArc(options: IfuArcOptions = {}): IfuArc {
  const { seed = 1, slices = 2, width = 90 * slices, height = 1536, blur = 1, tilt = 0.03, cosmicRays = 30 } = options;
  const random = createRandom(seed, 'ifu-arc');
  const range = DISPERSION * height + CURVATURE * height ** 2;
  const drawLine = (k: number): Line => [
    BLUE_END + 40 + ((range - 60) * (k + random.uniform(0.2, 0.8))) / 36,
    10 ** random.uniform(3.6, 4.9),
  ];
  const lines = options.lines ?? Array.from({ length: 36 }, (_, k) => drawLine(k));
  const numbers = Array.from({ length: slices }, (_, k) => k + 1);
  const [half, drift] = [Math.min(38, (0.42 * width) / slices), 3 / height];
  const middleOf = (slice: number): number => ((slice - 0.5) * width) / slices;
  const startOf = (slice: number): number => BLUE_END + 7 * (slice % 3) - DISPERSION * tilt * middleOf(slice);
  const wavelengthAt = (slice: number, x: number, y: number): number =>
    startOf(slice) + DISPERSION * (y + tilt * x) + CURVATURE * y * y;
  const pixelAt = (wavelength: number): number => Math.sqrt(DISPERSION ** 2 + 4 * CURVATURE * (wavelength - BLUE_END));
  const lsf = (slice: number, wavelength: number) => {
    const t = (2 * (wavelength - BLUE_END)) / range - 1;
    const core = blur * (1.5 - 0.15 * t + 0.1 * t * t) * (1 + 0.04 * Math.sin(slice));
    return profileOf(core, 0.15 + 0.1 * t, pixelAt(wavelength));
  };

  const light = new Float32Array(width * height);
  for (const slice of numbers) {
    for (const [wavelength, adu] of [...lines, ...(options.unlisted ?? [])]) {
      const [profile, pixel] = [lsf(slice, wavelength), pixelAt(wavelength)];
      const row = Math.round((pixel - DISPERSION) / (2 * CURVATURE));
      for (let y = Math.max(1, row - 24); y <= Math.min(height, row + 12); y++) {
        const centre = middleOf(slice) + drift * y;
        for (let x = Math.ceil(centre - half); x <= centre + half; x++) {
          const lit = 1 + 0.1 * Math.sin(x / 9);
          light[(y - 1) * width + x - 1] += lit * adu * pixel * profile(wavelengthAt(slice, x, y) - wavelength);
        }
      }
    }
  }
  for (let k = 0; k < cosmicRays; k++) light[random.integer(light.length)] += random.uniform(2000, 30000);
  const data = new Uint16Array(light.length);
  for (let i = 0; i < data.length; i++) {
    const mean = light[i] + CONTINUUM;
    data[i] = Math.min(65535, Math.round(BIAS + random.normal(mean, Math.sqrt(mean + READ_NOISE ** 2))));
  }

  const table = (columns: Record<string, (slice: number) => number>): Uint8Array => {
    const values = Object.entries(columns).map(([name, of]) => ({ name, values: Float64Array.from(numbers, of) }));
    return writeFits([{ table: tableOf([{ name: 'SliceNo', values: Int32Array.from(numbers) }, ...values]) }]);
  };
  const catalog = tableOf([
    { name: 'lambda', unit: 'Angstrom', values: Float64Array.from(lines, ([wavelength]) => wavelength) },
    { name: 'flux', values: Float32Array.from(lines, ([, adu]) => adu) },
    { name: 'ion', values: lines.map(() => 'NeI') },
    { name: 'quality', values: Int32Array.from(lines, () => 5) },
  ]);
  const files = {
    ARC: writeFits([{ image: { width, height, data } }]),
    TRACE_TABLE: table({
      ...{ Width: () => 2 * half, MSE0: () => 0, MSE1: () => 0, MSE2: () => 0, tc0_00: middleOf, tc0_01: () => drift },
      ...{ tc1_00: (slice) => middleOf(slice) - half, tc1_01: () => drift },
      ...{ tc2_00: (slice) => middleOf(slice) + half, tc2_01: () => drift },
    }),
    WAVECAL_TABLE: table({
      ...{ wlc00: startOf, wlc01: () => DISPERSION, wlc02: () => CURVATURE },
      ...{ wlc10: () => DISPERSION * tilt, wlc11: () => 0, wlc12: () => 0, MSE: () => 0 },
    }),
    LINE_CATALOG: writeFits([{ table: catalog }]),
  };
  return { files, lines, lsf, wavelengthAt };
}
