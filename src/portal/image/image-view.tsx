import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { download } from '../api.js';
import { parseSpan, setQuery } from '../plot/address.js';
import type { ViewProps } from '../routes.js';
import { findProducts } from '../catalog/lookups.js';
import { ActionButton, Empty, Loaded, Page, Reasons, useLoad, Verdict } from '../ui/index.js';
import { Comparison } from './comparison.js';
import { spectraOf } from './extract-again.js';
import './image.css';
import { type OpenImage, openImage, type Picture, type Plane } from './open-image.js';
import { ProfilePlot } from './region-editor.js';
import { type Region } from './regions.js';
import { extractedRegions, Extraction } from './extraction-panel.js';
import { Display } from './display.js';

function Links({ image: { product, job, frame }, id }: { image: OpenImage; id: string }): VNode {
  const reduced = useLoad(async () => frame && (await findProducts({ tag: 'FRAME_2D', frame: id })).at(0), [id]).data;
  return (
    <>
      {job?.reductionId && (
        <a class="button" href={`/nights/${job.reductionId}`}>
          Night
        </a>
      )}
      {reduced && (
        <a class="button" href={`/image/${reduced.id}`}>
          Reduced frame
        </a>
      )}
      {product && (
        <a class="button" href={`/products/${id}`}>
          Provenance
        </a>
      )}
      <ActionButton action={() => download(`/v1/${product ? 'products' : 'frames'}/${id}/content`)}>
        Download
      </ActionButton>
    </>
  );
}

function Viewer({ id, image, query }: { id: string; image: OpenImage; query: URLSearchParams }): VNode {
  const { planes, product, job, frame, geometry } = image;
  const named = (key: string | null) => planes.find((each) => each.key === key);
  const plane = named(query.get('plane')) ?? named('net') ?? planes.find(({ raw }) => !raw) ?? planes[0];
  const state = useLoad(async () => ({ plane, pictures: await plane.load() }), [plane]);
  const pictureOf = (pictures: Picture[]) => pictures.find(({ name }) => name === query.get('hdu')) ?? pictures.at(0);
  const original = useMemo(() => extractedRegions(image), [image]);
  const [regions, change] = useState<readonly Region[]>(original);
  const [drawing, draw] = useState<Region['kind']>();
  const editable = job?.recipe === 'extract' && geometry.slits.length > 0;
  const editing = { regions, change: editable ? change : undefined, drawing, drawn: () => draw(undefined) };
  const profiled = state.data && !state.data.plane.raw && geometry.slits.length > 0 && pictureOf(state.data.pictures);
  const [againId, spectra, reasons] = [
    query.get('again'),
    job ? spectraOf(job) : [],
    product?.reasons ?? frame?.warnings ?? [],
  ];
  const severalSlits = new Set(spectra.map(({ spectrum }) => spectrum?.slit)).size > 1;
  const show = (next: Plane) =>
    setQuery({
      plane: next.key,
      ...(parseSpan(query.get('limits')) && { limits: '' }),
      ...(next.raw !== plane.raw && { x: '', y: '' }),
    });
  const facts = [
    frame?.kind,
    frame?.target ?? image.header?.string('OBJECT'),
    frame?.instrument ?? image.header?.string('INSTRUME'),
  ];
  return (
    <Page
      title={image.name}
      subtitle={
        <>
          {product && <Verdict verdict={product.verdict} />} {facts.filter(Boolean).join(' · ')}
        </>
      }
      actions={<Links image={image} id={id} />}
    >
      <section class="panel stack">
        {planes.length > 1 && (
          <div class="segments" role="group" aria-label="Plane">
            {planes.map((each) => (
              <button
                aria-pressed={each === plane}
                aria-busy={each === plane && state.loading}
                onClick={() => show(each)}
              >
                {each.label}
              </button>
            ))}
          </div>
        )}
        <Loaded state={state}>
          {(shown) => {
            const picture = pictureOf(shown.pictures);
            return picture ? (
              <Display {...shown} image={image} picture={picture} query={query} editing={editing} />
            ) : (
              <Empty>The file holds no image.</Empty>
            );
          }}
        </Loaded>
      </section>
      {reasons.length > 0 && (
        <div class="note warning">
          <Reasons reasons={reasons} />
        </div>
      )}
      <div class="columns">
        {editable && <Extraction image={image} original={original} editing={editing} change={change} draw={draw} />}
        {(profiled || spectra.length > 0) && (
          <section class="panel stack">
            <h2>{profiled ? 'Along the slit' : 'Spectra'}</h2>
            {profiled && <ProfilePlot picture={profiled} geometry={geometry} editing={editing} />}
            <div class="controls">
              {spectra.map(({ id: own, spectrum }) => (
                <a href={`/spectrum/${own}`}>
                  {severalSlits ? `Slit ${spectrum?.slit}` : 'Spectrum'} at {spectrum?.position.toFixed(1)} px
                </a>
              ))}
            </div>
          </section>
        )}
      </div>
      {job && againId && <Comparison key={againId} original={job} againId={againId} />}
    </Page>
  );
}

export function ImageView({ params: { id }, query }: ViewProps): VNode {
  const state = useLoad(() => openImage(id), [id]);
  return <Loaded state={state}>{(image) => <Viewer id={id} image={image} query={query} />}</Loaded>;
}
