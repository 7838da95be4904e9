import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { createThreadPool, type ThreadPool } from '../../../src/kernels/thread-pool.js';
import { Flag } from '../../../src/spectro/detector/mask.js';
import { extractSurveys, surveyFrame, type RefusedSlit } from '../../../src/spectro/extract/extract-frame.js';
import { maskFrame, SKY_LINES, SOLUTIONS } from './small-mask.js';

/** Enough slits to be shared, of which every third is refused. */
function extract(pool?: ThreadPool) {
  const frame = maskFrame();
  frame.mask.fill(Flag.saturated, 115 * frame.width);
  const [options, refused] = [{ skyLines: SKY_LINES, pool }, [] as RefusedSlit[]];
  const surveys = surveyFrame(frame, [...SOLUTIONS, ...SOLUTIONS], options, refused);
  const wasShared = surveys.some(({ scene }) => scene.sky.buffer instanceof SharedArrayBuffer);
  const slits = extractSurveys(surveys, options, refused);
  const hash = createHash('sha256');
  for (const { survey, objects } of slits) {
    const { sky, light, cut } = survey.scene;
    const spectra = objects.flatMap(({ spectrum }) => [spectrum.wave, spectrum.flux, spectrum.error, spectrum.quality]);
    for (const values of [sky, light, cut.mask, ...spectra]) hash.update(values);
  }
  return { digest: hash.digest('hex'), refused, wasShared };
}

it('gives the same bits and refusals when another thread takes some slits', () => {
  const alone = extract();
  expect(alone.refused.map(({ slit }) => slit)).toEqual([3, 3]);
  const pool = createThreadPool(2);
  try {
    // Until the other thread has started, this one does all the work.
    let shared = extract(pool);
    for (let tries = 0; !shared.wasShared && tries < 100; tries++) shared = extract(pool);
    expect(shared).toEqual({ ...alone, wasShared: true });
  } finally {
    pool.close();
  }
}, 60_000);
