// Finds the products that belong with a spectrum.
import { findProducts, getJob, getProduct, type ProductDetail } from '../catalog/lookups.js';
import { isScienceImage } from '../catalog/product-table.js';

const stemOf = ({ name }: { name: string }): string => name.replace(/(\.(spec|flux|idp))?\.fits?(\.gz)?$/i, '');

/** The same object's spectrum with this tag. */
export function twinAmong<Item extends { name: string; tag: string }>(
  items: readonly Item[],
  of: { name: string },
  tag: string,
): Item | undefined {
  return items.find((item) => item.tag === tag && stemOf(item) === stemOf(of));
}

export interface Relatives {
  countsId?: string;
  fluxId?: string;
  /** The 2-D product, or else the raw frame. */
  imageId?: string;
  reductionId?: string;
}

export async function relativesOf(product: ProductDetail): Promise<Relatives> {
  const job = await getJob(product.jobId);
  const source = product.tag === 'FLUX_SPECTRUM' ? twinAmong(job.inputs, product, 'SPECTRUM') : undefined;
  const extraction = source?.type === 'product' ? await getJob((await getProduct(source.id)).jobId) : job;
  const later = product.tag === 'SPECTRUM' ? await findProducts({ tag: 'FLUX_SPECTRUM', input: product.id }) : [];
  return {
    countsId: twinAmong([product, ...job.products, ...extraction.products], product, 'SPECTRUM')?.id,
    fluxId: twinAmong([product, ...job.products, ...later], product, 'FLUX_SPECTRUM')?.id,
    imageId: extraction.products.find(isScienceImage)?.id,
    reductionId: job.reductionId,
  };
}
