import { Header, writeFits } from '../../../src/formats/index.js';
import { createRandom } from '../../../src/numeric/random.js';

export const [WIDTH, HEIGHT, OVERSCAN] = [400, 160, 16];
const LINES = [31, 58, 90, 121, 163, 228, 262, 305, 339, 371];

const bell = (offset: number, sigma: number) => Math.exp(-0.5 * (offset / sigma) ** 2);
const slit = (y: number) => 1 / (1 + Math.exp((Math.abs(y - HEIGHT / 2) - 62) / 1.2));
const lines = (x: number, y: number) => LINES.reduce((sum, at) => sum + bell(x - at - 0.01 * y, 1.6), 0);

/** Electrons at each pixel of the exposed chip. */
export const SCENES = {
  bias: () => 0,
  flat: (x: number, y: number) => slit(y) * (3000 + 60 * x),
  glare: (x: number, y: number) => slit(y) * (9000 + 300 * x),
  arc: (x: number, y: number) => slit(y) * (60 + 15_000 * lines(x, y)),
  star: (x: number, y: number) => slit(y) * (150 + 3000 * bell(y - 60 - 0.005 * x, 2)),
};
export type Scene = keyof typeof SCENES;
export type Cards = Record<string, string | number | boolean>;

export interface Camera {
  /** Amplifiers along x and y, and their gains row by row. */
  grid: [number, number];
  gains: number[];
  /** Where each amplifier's overscan columns are written. */
  overscan: 'after' | 'outside' | 'between' | 'none';
  fullScale?: number;
  cards?: Cards;
}

export const READ_NOISE = 5;
export const biasOf = (amplifier: number) => 900 + [0, 37, -25, 61][amplifier];

/** For each raw column, its amplifier along x and its column on the chip, or -1 in an overscan. */
function columnsOf({ grid: [count], overscan }: Camera): [number, number][] {
  const share = WIDTH / count;
  const amplifiers = [...Array(count).keys()];
  const exposed = (k: number) => Array.from({ length: share }, (_, x): [number, number] => [k, k * share + x]);
  const extra = (k: number) => Array.from({ length: OVERSCAN }, (): [number, number] => [k, -1]);
  if (overscan === 'outside') return [extra(0), exposed(0), exposed(1), extra(1)].flat();
  if (overscan === 'between') return [exposed(0), extra(0), extra(1), exposed(1)].flat();
  return [...amplifiers.flatMap(exposed), ...(overscan === 'after' ? amplifiers.flatMap(extra) : [])];
}

export function expose(camera: Camera, scene: Scene, seed: number) {
  const [random, pattern] = [createRandom(seed), createRandom(0, 'pattern')];
  const columns = columnsOf(camera);
  const data = new Uint16Array(columns.length * HEIGHT);
  for (let y = 0, i = 0; y < HEIGHT; y++) {
    for (const [k, x] of columns) {
      const amplifier = k + camera.grid[0] * Math.floor((y * camera.grid[1]) / HEIGHT);
      const light = (x < 0 ? 0 : SCENES[scene](x, y)) * (1 + 0.01 * pattern.normal());
      const electrons = light + Math.sqrt(light + READ_NOISE ** 2) * random.normal();
      data[i++] = Math.min(
        camera.fullScale ?? 65_535,
        Math.round(biasOf(amplifier) + electrons / camera.gains[amplifier]),
      );
    }
  }
  return { width: columns.length, height: HEIGHT, data };
}

export function fileOf(camera: Camera, scene: Scene, seed: number): Uint8Array {
  return writeFits([{ header: Header.from(camera.cards ?? {}), image: expose(camera, scene, seed) }]);
}

/** Each amplifier along x in an extension of its own, with its overscan last. Every second one is read backwards. */
export function extensionsOf(camera: Camera, scene: Scene, seed: number, cards: (k: number) => Cards): Uint8Array {
  const whole = expose({ ...camera, overscan: 'after' }, scene, seed);
  const share = WIDTH / camera.grid[0];
  const width = share + OVERSCAN;
  const hdus = camera.gains.map((_, k) => {
    const data = Uint16Array.from({ length: width * HEIGHT }, (_, i) => {
      const [x, y] = [i % width, Math.floor(i / width)];
      const column = x >= share ? WIDTH + k * OVERSCAN + x - share : k * share + (k % 2 ? share - 1 - x : x);
      return whole.data[y * whole.width + column];
    });
    return { header: Header.from(cards(k)), image: { width, height: HEIGHT, data } };
  });
  return writeFits([{ header: Header.from(camera.cards ?? {}) }, ...hdus]);
}
