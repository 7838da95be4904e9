import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFits, type Hdu } from '../../src/formats/index.js';
import type { IfuArc } from '../../src/simulator/ifu-arc.js';
import {
  applyLsf,
  applyLsfParameters,
  lsfPlane,
  lsfShift,
  readLsfCubes,
  readLsfParameters,
} from '../../src/spectro/lsf/index.js';

const STEP = 0.01;
const OFFSETS = Float64Array.from({ length: 1401 }, (_, i) => i * STEP - 7);

/** Writes the arc, its tables and a SOF, whose path it returns. */
export function writeIfuArc(folder: string, { files }: IfuArc): string {
  for (const [tag, bytes] of Object.entries(files)) writeFileSync(join(folder, `${tag}.fits`), bytes);
  writeFileSync(
    join(folder, 'lsf.sof'),
    Object.keys(files)
      .map((tag) => `${tag}.fits ${tag}\n`)
      .join(''),
  );
  return join(folder, 'lsf.sof');
}

export const readLsfProduct = (folder: string): Hdu[] => readFits(readFileSync(join(folder, 'lsf_profile.fits')));

/** Of a profile sampled every `STEP`. Written apart from the engine's. */
export function widthOf(profile: Float64Array): number {
  const half = Math.max(...profile) / 2;
  const [a, b] = [profile.findIndex((value) => value > half), profile.findLastIndex((value) => value > half)];
  const beyond = (inner: number, outer: number) => (profile[inner] - half) / (profile[inner] - profile[outer]);
  return STEP * (b - a + beyond(a, a - 1) + beyond(b, b + 1));
}

export const trueWidth = (profile: (offset: number) => number): number => widthOf(OFFSETS.map(profile));

/** The worst error of the width, and of the shape over its peak, in any slice from the first line to the last. */
export function lsfErrors(hdus: readonly Hdu[], arc: IfuArc) {
  const [cube] = readLsfCubes(hdus);
  const worst = { cube: { width: 0, shape: 0 }, hermite: { width: 0, shape: 0 } };
  const [first, last] = [arc.lines[0][0], arc.lines[arc.lines.length - 1][0]];
  for (const parameters of readLsfParameters(hdus)) {
    for (let k = 0; k <= 10; k++) {
      const wavelength = first + ((last - first) * k) / 10;
      const truth = OFFSETS.map(arc.lsf(parameters.slice, wavelength));
      const fits = [
        [worst.cube, applyLsf(lsfPlane(cube, parameters.slice - 1), OFFSETS, wavelength)],
        [
          worst.hermite,
          applyLsfParameters(
            parameters,
            OFFSETS.map((offset) => offset - lsfShift(parameters, wavelength)),
            wavelength,
          ),
        ],
      ] as const;
      for (const [errors, fit] of fits) {
        errors.width = Math.max(errors.width, Math.abs(widthOf(fit) / widthOf(truth) - 1));
        errors.shape = Math.max(errors.shape, ...fit.map((value, i) => Math.abs(value - truth[i]) / truth[700]));
      }
    }
  }
  return worst;
}
