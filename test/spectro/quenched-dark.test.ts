import { expect, it } from 'vitest';
import { pixelGaussian, rms } from '../../src/numeric/index.js';
import { restoreQuenchedDark } from '../../src/spectro/detector/quenched-dark.js';
import { imageOf, noise, plainFrame } from '../support/images.js';

const [WIDTH, HEIGHT, SECONDS] = [600, 120, 1000];
const light = (x: number, y: number) => 100 * x * pixelGaussian((y % 12) - 6, 1.3);

/** A frame less its whole dark, where the light let only exp(-light / scale) of the dark's pattern arise. */
function exposed(scale: number) {
  const normal = noise(1);
  const dark = imageOf(WIDTH, HEIGHT, () => 3 + 0.8 * normal());
  const image = imageOf(WIDTH, HEIGHT, (x, y) => {
    const lost = SECONDS * (dark.data[y * WIDTH + x] - 3) * (1 - Math.exp(-light(x, y) / scale));
    return light(x, y) - lost + Math.sqrt(3000 + light(x, y)) * normal();
  });
  return { dark, frame: plainFrame(image, 3000, 1) };
}

const brightPulls = ({ data }: { data: Float32Array }) =>
  rms(
    [...data].flatMap((value, i) => {
      const truth = light(i % WIDTH, Math.floor(i / WIDTH));
      return truth > 8000 ? [(value - truth) / Math.sqrt(3000 + truth)] : [];
    }),
  );

it('brings bright pixels back to their photon noise where light quenches the dark current', () => {
  const { dark, frame } = exposed(30_000);
  expect(brightPulls(frame)).toBeGreaterThan(2);
  restoreQuenchedDark(frame, dark, SECONDS);
  expect(brightPulls(frame)).toBeLessThan(1.1);
});

it('leaves a frame of a linear detector as it is', () => {
  const { dark, frame } = exposed(Infinity);
  const before = frame.data.slice();
  restoreQuenchedDark(frame, dark, SECONDS);
  expect(frame.data).toEqual(before);
});
