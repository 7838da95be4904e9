import { expect, it } from 'vitest';
import { polynomialOf } from '../../../src/numeric/index.js';
import { createRandom } from '../../../src/numeric/random.js';
import { evaluateSurface } from '../../../src/numeric/surface.js';
import { findPeaks } from '../../../src/spectro/wavelength/peaks.js';
import { measureSlitSky } from '../../../src/spectro/wavelength/sky-spectrum.js';

it('measures the sky’s lines past a bright emission-line star and cosmic rays', () => {
  const [width, height] = [800, 121];
  const random = createRandom(5, 'sky');
  const lines = Array.from({ length: 19 }, (_, k) => 40 * k + random.uniform(30, 50));
  const tiltAt = (s: number) => 0.04 * s + 0.0004 * s * s;
  const bell = (offset: number, sigma: number) => Math.exp(-0.5 * (offset / sigma) ** 2);
  const data = Float32Array.from({ length: width * height }, (_, i) => {
    const [x, s] = [i % width, Math.floor(i / width) - 60];
    const light = (shift: number) => lines.reduce((total, line) => total + bell(x - line - shift - tiltAt(s), 1.5), 0);
    const star = bell(s - 0.005 * (x - 400), 2) * (5000 + 8000 * light(2));
    return random.poisson(40 + 300 * light(0) + star) + (random.uniform() < 0.005 ? 5000 : 0);
  });
  const frame = { width, height, data, floor: data.map(() => 1), gain: 1, mask: new Uint16Array(data.length) };
  const slit = { id: 1, lower: polynomialOf([-0.5]), upper: polynomialOf([120.5]), start: 0, end: width };

  const { tilt, flux } = measureSlitSky(frame, slit);
  for (const s of [-50, -20, 20, 50]) expect(Math.abs(evaluateSurface(tilt, 400, s) - tiltAt(s))).toBeLessThan(0.05);
  const { peaks } = findPeaks(flux);
  expect(peaks).toHaveLength(lines.length);
  peaks.forEach(({ position }, k) => expect(Math.abs(position - lines[k])).toBeLessThan(0.06));
});
