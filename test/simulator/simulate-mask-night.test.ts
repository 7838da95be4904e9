import { describe, expect, it } from 'vitest';
import { type ImageHdu, numericColumn, readFits, type TableHdu } from '../../src/formats/index.js';
import { readExposure } from '../../src/instruments/exposure.js';
import { readMask } from '../../src/instruments/masks/index.js';
import { summariseFrame } from '../../src/instruments/summary.js';
import { interpolate } from '../../src/numeric/interpolate.js';
import { mean, standardDeviation, sum } from '../../src/numeric/statistics.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';
import { MASK_INSTRUMENTS, type MaskNightOptions, simulateMaskNight, staticTables } from '../../src/simulator/index.js';
import { assembleFrame } from '../../src/spectro/detector/assemble.js';

const small = (options: MaskNightOptions) =>
  simulateMaskNight({ detector: { length: 256 }, calibrations: { biases: 0, flats: 0, arcs: 0 }, ...options });

function turned(bytes: Uint8Array) {
  const hdus = readFits(bytes);
  const { layout } = readExposure(hdus);
  return assembleFrame((hdu) => (hdus[hdu] as ImageHdu).readImage(), layout);
}

describe('simulateMaskNight', () => {
  it.each(MASK_INSTRUMENTS.flatMap((instrument) => [1, 2].map((chip) => [instrument, chip] as const)))(
    'writes %s frames of chip %i whose headers describe them',
    (instrument, chip) => {
      const calibrations = { biases: 1, flats: 1, arcs: 1 };
      const { frames, truth } = small({ instrument, chip, calibrations, exposures: [{}], standard: true });
      const kinds = frames.map(({ bytes }) => summariseFrame(bytes, builtInReferences()).kind);
      expect(kinds).toEqual(['bias', 'flat', 'arc', 'science', 'standard']);

      const { slits, pixelsPerMm } = readMask(readFits(frames[1].bytes)[0].header)!;
      // A slit of the other chip may reach a few rows across the gap.
      const { height } = truth.setup.detector;
      const seen = truth.slits.filter(({ center, length }) => Math.min(center, height - center) + length / 2 > 6);
      expect(slits.map(({ id }) => id)).toEqual(seen.map(({ id }) => id));
      const { data, width } = turned(frames[1].bytes);
      for (const { lower, upper } of slits) {
        const row = Math.round(truth.setup.axisRow + (pixelsPerMm![1] * (lower.y + upper.y)) / 2);
        expect(data[row * width + 128]).toBeGreaterThan(10_000);
      }
    },
  );

  it('gives the same bytes for the same options, and other pixels on another chip', () => {
    const [first, again, other] = [1, 1, 2].map(
      (chip) => small({ instrument: 'vimos', chip, slits: 2 }).frames[0].bytes,
    );
    expect(Buffer.compare(first, again)).toBe(0);
    expect(turned(first).data[0]).not.toBe(turned(other).data[0]);
  });

  it('cuts touching, tilted, reference and off-chip slits', () => {
    const features = { touching: true, tilted: true, reference: true, offChip: true };
    const { truth, frames } = small({ instrument: 'fors2-mxu', ...features });
    const [, second, third, fourth, , , hanging] = truth.slits;
    expect(third.center - second.center).toBeCloseTo((second.length + third.length) / 2, 6);
    expect(fourth.tilt).toBeCloseTo(-0.21, 1);
    const { lower, upper } = readMask(readFits(frames[0].bytes)[0].header)!.slits[3];
    expect((upper.x - lower.x) / (upper.y - lower.y)).toBeCloseTo(-0.2126, 3);
    expect(hanging.center + hanging.length / 2).toBeGreaterThan(truth.setup.detector.height);
    expect([truth.mask.length, truth.slits.length, truth.slits.filter((slit) => slit.reference).length]).toEqual([
      10, 9, 2,
    ]);
  });

  it('moves slits by the distortion and the rotation, and puts two on a row when multiplexed', () => {
    const slits = [{ id: 1, shift: 100, center: 127.5, length: 20 }];
    const imaged = (options: object) => small({ instrument: 'vimos', slits, exposures: [], ...options }).truth.slits[0];
    expect(imaged({ rotation: 1 }).center).toBeCloseTo(127.5 + 1.745, 2);
    expect(imaged({ distortion: 30 }).shift).toBeCloseTo(100 + 30 * (100 / Math.hypot(100, 127.5)) ** 3, 0);
    const [left, right] = small({ instrument: 'vimos', multiplexed: true, slits: 2, exposures: [] }).truth.slits;
    expect([Math.abs(left.center - right.center) < 1, right.x - left.x > 100]).toEqual([true, true]);
  });

  it('dithers the sources and the pointing alike, under fringes that stay', () => {
    const night = (fringes: number) => small({ instrument: 'vimos', slits: 2, dithers: [0, 6], fringes });
    const [plain, fringed] = [night(0), night(0.1)];
    const [first, second] = plain.truth.exposures.map(({ objects }) => objects[0].position);
    const [a, b] = plain.frames.map(({ bytes }) => readFits(bytes)[0].header.number('DEC')!);
    expect([second - first, ((a - b) * 3600) / 0.205]).toEqual([expect.closeTo(6, 0), expect.closeTo(6, 3)]);
    const [sky, rippled] = [plain, fringed].map(({ truth }) => truth.exposures[0].objects[0].sky.slice(40, 220));
    expect(standardDeviation(rippled.map((value, x) => value / sky[x]))).toBeCloseTo(0.07, 1);
  });

  it("gives the standard's pixels the flux of its tables, dimmed by the air", () => {
    const { frames, truth } = small({ instrument: 'fors2-mxu', slits: 1, exposures: [], standard: true });
    const tables = staticTables(truth);
    const [{ objects, options }] = truth.exposures;
    const [before, wavelength] = objects[0].wavelength.slice(127);
    const lookUp = ({ bytes }: { bytes: Uint8Array }, name: string) => {
      const table = (readFits(bytes)[1] as TableHdu).readTable();
      return interpolate(numericColumn(table, 'WAVE'), numericColumn(table, name), wavelength);
    };
    const flux = lookUp(tables.standard, 'FLUX');
    const photons = ((flux * 1e-16 * wavelength * 1e-8) / (6.626e-27 * 2.998e10)) * 5.12e5 * options.exposureTime;
    const passed = 10 ** (-0.4 * options.airmass * lookUp(tables.extinction, 'EXTINCTION'));
    const efficiency = interpolate(truth.photometry.wavelength, truth.photometry.efficiency, wavelength);
    const { data, width, height } = turned(frames[0].bytes);
    const column = (x: number) => sum(Array.from({ length: height }, (_, y) => data[y * width + x]));
    const adu = mean([124, 126, 128, 130, 132].map(column));
    expect(Math.abs((0.7 * adu) / (photons * passed * efficiency * (wavelength - before)) - 1)).toBeLessThan(0.02);
    expect(objects[0].physicalFlux[128] / flux).toBeCloseTo(1, 2);
  });
});
