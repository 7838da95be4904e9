import type { VNode } from 'preact';
import { quickLookName } from '../../recipes/products/quick-look-tags.js';
import { client, dataOf, download, type Schemas, useObjectUrl } from '../api.js';
import { Figures } from '../catalog/figures.js';
import { viewerOf } from '../catalog/product-table.js';
import { ProvenanceGraph } from '../catalog/provenance-graph.js';
import { traceProvenance } from '../catalog/provenance.js';
import type { ViewProps } from '../routes.js';
import { ActionButton, Facts, Loaded, Page, Reasons, Section, useLoad, Verdict } from '../ui/index.js';
import { byteSize, utc } from '../words.js';

/** The product if it is a picture, or else its quick look. */
async function pictureOf(product: Schemas['ProductDetail'], signal: AbortSignal) {
  if (product.mediaType === 'image/png') return product;
  const job = await dataOf(client.GET('/v1/jobs/{id}', { params: { path: { id: product.jobId } }, signal }));
  return job.products.find(({ name }) => name === quickLookName(product.name));
}

function Details({ product }: { product: Schemas['ProductDetail'] }): VNode {
  const { id, name, tag, verdict, reasons, quality, jobId, size, sha256, createdAt, deletedAt, provenance } = product;
  const content = `/v1/products/${id}/content`;
  const { data: look } = useLoad((signal) => pictureOf(product, signal), [id]);
  const picture = useObjectUrl(look && !look.deletedAt ? `/v1/products/${look.id}/content` : undefined);
  const graph = useLoad((signal) => traceProvenance(id, signal), [id]);
  const viewer = viewerOf(product);
  return (
    <Page
      title={name}
      subtitle={
        <>
          <Verdict verdict={verdict} /> {tag} · made {utc(createdAt)} UTC{deletedAt && ' · deleted'}
        </>
      }
      actions={
        <>
          <a class="button" href={`/jobs/${jobId}`}>
            Its job
          </a>
          {!deletedAt && <ActionButton action={() => download(content)}>Download ({byteSize(size)})</ActionButton>}
          {viewer && (
            <a class="button primary" href={viewer}>
              View
            </a>
          )}
        </>
      }
    >
      {reasons.length > 0 && (
        <div class={`note ${verdict}`}>
          <Reasons reasons={reasons} />
        </div>
      )}
      {picture && <img class="quick-look" src={picture} alt={name} />}
      <Section title="Provenance">
        <Loaded state={graph}>{(nodes) => <ProvenanceGraph nodes={nodes} />}</Loaded>
        <Facts
          values={{
            Recipe: `${provenance.recipe}, version ${provenance.recipeVersion ?? 'unknown'}`,
            Software: provenance.software,
            'SHA-256': sha256,
          }}
        />
      </Section>
      <Figures {...provenance} quality={quality} />
    </Page>
  );
}

export function ProductView({ params: { id } }: ViewProps): VNode {
  const state = useLoad(
    (signal) => dataOf(client.GET('/v1/products/{id}', { params: { path: { id } }, signal })),
    [id],
  );
  return <Loaded state={state}>{(product) => <Details product={product} />}</Loaded>;
}
