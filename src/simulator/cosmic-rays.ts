import type { Random } from '../numeric/random.js';
import type { DetectorOptions, ExposureOptions } from './options.js';

export type Hit = ExposureOptions['hits'][number];

/** Straight tracks, mostly short, that leave a few hundred to a few thousand electrons in each pixel they cross. */
export function cosmicRayHits(count: number, { length, height }: DetectorOptions, random: Random): Hit[] {
  const hits: Hit[] = [];
  for (let ray = 0; ray < count; ray++) {
    const [startX, startY] = [random.uniform(0, length), random.uniform(0, height)];
    const angle = random.uniform(0, 2 * Math.PI);
    const steps = 1 + Math.floor(-2 * Math.log(1 - random.uniform()));
    const charge = 600 * 10 ** random.uniform();
    for (let step = 0; step < steps; step++) {
      const x = Math.floor(startX + step * Math.cos(angle));
      const y = Math.floor(startY + step * Math.sin(angle));
      const electrons = charge * random.uniform(0.5, 1.5);
      if (x >= 0 && x < length && y >= 0 && y < height) hits.push({ x, y, electrons });
    }
  }
  return hits;
}
