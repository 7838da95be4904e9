import type { VNode } from 'preact';
import { client, dataOf, download } from '../api.js';
import { FACT_WORDING } from '../catalog/fact-wording.js';
import { Thumbnail } from '../catalog/previews.js';
import { ProductTable } from '../catalog/product-table.js';
import type { ViewProps } from '../routes.js';
import { ActionButton, Facts, Loaded, Page, Reasons, Section, useLoad } from '../ui/index.js';
import { byteSize } from '../words.js';

/** Header values are shown whole, not rounded. */
const inFull = (values: object = {}) =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, typeof value === 'number' ? String(value) : value]),
  );

/** Ten digits keep an MJD to a second. */
const worded = (facts: object) =>
  Object.fromEntries(
    Object.entries(facts).map(([name, value]) => [
      FACT_WORDING[name]?.[0] ?? name,
      typeof value === 'number' ? String(Number(value.toPrecision(10))) : value,
    ]),
  );

/** Every visit to the arc's lines leaves a working file. */
const isResult = ({ tag }: { tag: string }) => tag !== 'ARC_SPECTRA';

export function FrameView({ params: { id } }: ViewProps): VNode {
  const state = useLoad((signal) => dataOf(client.GET('/v1/frames/{id}', { params: { path: { id } }, signal })), [id]);
  const products = useLoad(
    (signal) => dataOf(client.GET('/v1/products', { params: { query: { frame: id } }, signal })),
    [id],
  );
  return (
    <Loaded state={state}>
      {({ name, kind, why, size, warnings, summary, deletedAt }) => {
        const { facts, header } = summary as { facts?: object; header?: object };
        const actions = (
          <>
            <a class="button" href={`/image/${id}`}>
              View
            </a>
            <ActionButton action={() => download(`/v1/frames/${id}/content`)}>Download ({byteSize(size)})</ActionButton>
          </>
        );
        return (
          <Page
            title={name}
            subtitle={
              <>
                <span class="badge">{kind}</span> {why}
              </>
            }
            actions={deletedAt ? 'Deleted' : actions}
          >
            <Reasons reasons={warnings} />
            <div class="columns">
              <Section title="What was read">
                {!deletedAt && (
                  <div class="large">
                    <Thumbnail id={id} name={name} kind={kind} />
                  </div>
                )}
                <Facts values={worded({ ...facts, warnings: undefined })} />
              </Section>
              <Section title="Header">
                <div class="cards-list" tabIndex={0} role="group" aria-label="Header cards">
                  <Facts values={inFull(header)} />
                </div>
              </Section>
            </div>
            <Section title="Made from it" aside={products.data?.next && <a href={`/products?frame=${id}`}>All</a>}>
              <Loaded state={products}>
                {({ items }) => <ProductTable products={items.filter(isResult)} none="Nothing yet." />}
              </Loaded>
            </Section>
          </Page>
        );
      }}
    </Loaded>
  );
}
