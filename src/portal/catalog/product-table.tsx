import type { VNode } from 'preact';
import { lookOf } from '../../recipes/products/quick-look-tags.js';
import { download, type Schemas } from '../api.js';
import { ActionButton, Empty, Table, Verdict } from '../ui/index.js';
import { byteSize, utc } from '../words.js';

type Product = Schemas['Product'];

const OTHER_IMAGES = /^((UN)?MAPPED|WAVELENGTH_MAP|SPATIAL_MAP|SLIT_MAP|MASTER_SCREEN_FLAT)_/;

/** The 2-D spectra of a step that extracts, for a long slit or a mask. */
export const isScienceImage = ({ tag }: { tag: string }): boolean =>
  /^(FRAME_2D|MAPPED_(SCI|STD)_\w+|MOS_(SCIENCE|STANDARD)_EXTRACTED)$/.test(tag);

/** The viewer that shows a product, if one does. */
export function viewerOf({ id, tag, jobId, spectrum, mediaType, deletedAt }: Product): string | undefined {
  if (deletedAt || !mediaType.includes('fits')) return undefined;
  if (spectrum || /^(FLUX_|COADD_)?SPECTRUM$/.test(tag)) return `/spectrum/${id}`;
  if (tag === 'WAVE_SOLUTION') return `/lines/${jobId}`;
  const look = lookOf(tag);
  return look === 'frame' || look === 'image' || OTHER_IMAGES.test(tag) ? `/image/${id}` : undefined;
}

export function DownloadButton({ product: { id, name, deletedAt } }: { product: Product }): VNode {
  if (deletedAt) return <span class="muted">Deleted</span>;
  return (
    <ActionButton class="small" label={`Download ${name}`} action={() => download(`/v1/products/${id}/content`)}>
      Download
    </ActionButton>
  );
}

export function ProductTable({ products, none }: { products: readonly Product[]; none: string }): VNode {
  if (products.length === 0) return <Empty>{none}</Empty>;
  return (
    <Table label="Products" headings={['Product', 'Tag', 'Verdict', 'Made (UTC)', 'Size#', 'Actions#']} cards>
      {products.map((product) => (
        <tr key={product.id}>
          <td class="name wide">
            <a href={`/products/${product.id}`}>{product.name}</a>
          </td>
          <td>
            <code>{product.tag}</code>
          </td>
          <td>
            <Verdict verdict={product.verdict} />
          </td>
          <td class="muted">{utc(product.createdAt)}</td>
          <td class="number">{byteSize(product.size)}</td>
          <td class="number">
            {(viewerOf(product) ?? lookOf(product.tag)) && !product.deletedAt && (
              <a class="button small" href={viewerOf(product) ?? `/products/${product.id}`}>
                View
              </a>
            )}{' '}
            <DownloadButton product={product} />
          </td>
        </tr>
      ))}
    </Table>
  );
}
