import { expect, it } from 'vitest';
import { expectProblem, useServer } from '../service/harness.js';
import { spectrumFile } from '../support/spectrum-files.js';
import { blaze, observe } from '../support/standard-star.js';

const { call, post, frame, ended, server } = useServer({ workers: 1 });

it('combines uploaded spectra, and exports the result on download', async () => {
  const inputs = [];
  for (const seed of [1, 2]) {
    const { name, tag, bytes } = spectrumFile(`${seed}.spec.fits`, observe(blaze, { seed }));
    inputs.push({ id: (await frame(name, Buffer.from(bytes))).id, tag });
  }
  const job = await ended('jobs', (await post('/v1/jobs', { recipe: 'coadd', inputs })).body.id);
  const [{ id }] = (await call(`/v1/products?job=${job.id}`)).body.items;
  const content = `/v1/products/${id}/content`;

  const answer = await fetch(`${server().url}${content}?format=csv&medium=vacuum`);
  expect(answer.headers.get('content-type')).toBe('text/csv; charset=utf-8');
  expect(answer.headers.get('content-disposition')).toMatch(/star-\w{8}\.coadd\.csv/);
  expect((await answer.text()).split('\r\n')[1]).toMatch(/^4401\.23.*,adu,vacuum,TOPOCENT,star$/);
  const image = await fetch(`${server().url}${content}?format=iraf&step=2.5`);
  expect(await image.text()).toMatch(/CD1_1 += +2\.5/);
  expectProblem(await call(`${content}?format=xlsx`), 400, /format/);
  expectProblem(await call(`${content}?format=csv&step=2`), 400, /only to the format iraf/);
  expectProblem(await call(`${content}?format=csv&frame=barycentric`), 422, /no BERV/);
});
