import type { Report } from '../../planner/report.js';
import { QUICK_LOOK, quickLookName } from '../../recipes/products/quick-look-tags.js';
import { html, Html } from '../html.js';
import { fileLink, SEVERITY } from './parts.js';

export type ReadPicture = (file: string) => Buffer | undefined | Promise<Buffer | undefined>;

/** Past this, a browser would labour, and pictures are linked instead. */
const MOST_BYTES = 40 * 2 ** 20;
/** Where a PNG states its size. */
const [WIDTH_AT, HEIGHT_AT] = [16, 20];

/** The markup of each product's picture, by the product's file. Doubtful products are the last to go without. */
export async function embedPictures({ steps }: Report, read: ReadPicture): Promise<Map<string, Html>> {
  const products = steps.flatMap((step) => step.products);
  const made = new Set(products.filter(({ tag }) => tag === QUICK_LOOK).map(({ file }) => file));
  const pictures = new Map<string, Html>();
  let bytes = 0;
  for (const { file } of products.sort((a, b) => SEVERITY[a.verdict] - SEVERITY[b.verdict])) {
    const name = quickLookName(file);
    if (!made.has(name)) continue;
    const png = bytes < MOST_BYTES ? await read(name) : undefined;
    if (!png) {
      pictures.set(file, html`<p>${fileLink(name)}</p>`);
      continue;
    }
    bytes += png.length;
    const [width, height] = [png.readUInt32BE(WIDTH_AT), png.readUInt32BE(HEIGHT_AT)];
    const data = new Html(png.toString('base64'));
    pictures.set(
      file,
      html`<img alt="Picture of ${file}" width="${width}" height="${height}" src="data:image/png;base64,${data}" />`,
    );
  }
  return pictures;
}
