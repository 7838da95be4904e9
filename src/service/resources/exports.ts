import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { readFits } from '../../formats/index.js';
import { exportSpectrum } from '../../recipes/export/export-spectrum.js';
import { type ExportOptions, exportProblems } from '../../recipes/export/parameters.js';
import { InvalidRequest } from '../../recipes/parameters.js';
import { SPECTRUM_TAGS } from '../../recipes/products/spectrum-convention.js';
import { Refusal } from '../../spectro/verdict.js';
import type { ProjectContext } from '../context.js';
import { Rejection } from '../errors.js';
import type { Content } from './content.js';
import { getProduct, productContent } from './products.js';

/** About 50,000 rows. The conversion runs on the server's own thread, so a larger spectrum must go through a job. */
const MOST_BYTES = 2 ** 21;

/** A stored spectrum in another format, made for this request and not kept. */
export async function exportedContent(context: ProjectContext, id: string, options: ExportOptions): Promise<Content> {
  const problems = exportProblems(options);
  if (problems.length > 0) throw new InvalidRequest(problems);
  const { tag, size } = await getProduct(context, id);
  if (!SPECTRUM_TAGS.includes(tag))
    throw new Rejection('unprocessable', 'not-a-spectrum', `Only spectra can be exported, and this is a ${tag}.`);
  if (size > MOST_BYTES)
    throw new Rejection('unprocessable', 'too-large-to-export', 'The spectrum is over 2 MiB. Run the recipe export.');
  const stored = await productContent(context, id);
  try {
    const { name, mediaType, bytes } = exportSpectrum(
      readFits(await buffer(await stored.open())),
      stored.name,
      options,
    );
    const sha256 = createHash('sha256').update(bytes).digest('hex');
    const open = async ({ start, end } = { start: 0, end: bytes.length - 1 }) =>
      Readable.from([bytes.subarray(start, end + 1)]);
    return { name, mediaType, size: bytes.length, sha256, open };
  } catch (error) {
    throw error instanceof Refusal ? new Rejection('unprocessable', error.code, error.message) : error;
  }
}
