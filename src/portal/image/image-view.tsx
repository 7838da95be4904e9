import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { download } from '../api.js';
import { parseSpan, setQuery, spanText, useWindowInAddress } from '../plot/address.js';
import type { Span } from '../plot/index.js';
import type { ViewProps } from '../routes.js';
import { findProducts } from '../spectrum/relatives.js';
import { ActionButton, Empty, ErrorNote, Loaded, Page, Reasons, useAction, useLoad, Verdict } from '../ui/index.js';
import { Comparison } from './comparison.js';
import { calibrateAlike, extractAgain, spectraOf } from './extract-again.js';
import './image.css';
import { type OpenImage, openImage, type Picture, type Plane } from './open-image.js';
import { type Editing, PicturePlot } from './picture-plot.js';
import { nextRegion, ProfilePlot, RegionTable } from './region-editor.js';
import { changedParameters, type Region, type RegionParameters, regionsOf } from './regions.js';
import { LIMITS, STRETCHES } from './stretch.js';

/** How far from a trace the recipe takes light unless it is told, in FWHM. */
const REACH = { optimal: 3, aperture: 1.6 };

function extractedRegions({ job, geometry }: OpenImage): Region[] {
  if (job?.recipe !== 'extract') return [];
  const parameters = job.parameters as unknown as RegionParameters & { method: keyof typeof REACH; radius?: number };
  const found = geometry.traces.map(({ position, fwhm }) => ({
    position,
    radius: parameters.radius ?? REACH[parameters.method] * fwhm,
  }));
  return regionsOf(parameters, found);
}

const keyIn = <Key extends string>(choices: Record<Key, unknown>, text: string | null): Key => {
  const keys = Object.keys(choices) as Key[];
  return keys.find((key) => key === text) ?? keys[0];
};

interface DisplayProps {
  image: OpenImage;
  plane: Plane;
  pictures: Picture[];
  picture: Picture;
  query: URLSearchParams;
  editing: Editing;
}

function Display({ image, plane, pictures, picture, query, editing }: DisplayProps): VNode {
  const [rule, stretch] = [keyIn(LIMITS, query.get('limits')), keyIn(STRETCHES, query.get('stretch'))];
  const [inverted, outlines] = [query.get('invert') === '1', query.get('outlines') !== '0'];
  const given = parseSpan(query.get('limits'));
  const automatic = useMemo(() => LIMITS[rule](picture), [picture, rule]);
  const limits: Span = given ?? automatic;
  const setLimit = (end: number, text: string) =>
    setQuery({
      limits: spanText(parseSpan(limits.map((at, k) => (k === end ? text : at)).join())) ?? query.get('limits') ?? '',
    });
  const choice = (label: string, name: string, value: string, options: string[]) => (
    <label>
      {label}
      <select value={value} onChange={({ currentTarget }) => setQuery({ [name]: currentTarget.value })}>
        {options.map((option) => (
          <option value={option}>{option}</option>
        ))}
      </select>
    </label>
  );
  return (
    <>
      <div class="controls">
        {pictures.length > 1 &&
          choice(
            'Extension',
            'hdu',
            picture.name,
            pictures.map(({ name }) => name),
          )}
        {choice('Limits', 'limits', given ? 'by hand' : rule, [...Object.keys(LIMITS), ...(given ? ['by hand'] : [])])}
        {['Low', 'High'].map((label, end) => (
          <label>
            {label}{' '}
            <input
              type="number"
              step="any"
              value={Number(limits[end].toPrecision(5))}
              onChange={({ currentTarget }) => setLimit(end, currentTarget.value)}
            />
          </label>
        ))}
        {choice('Stretch', 'stretch', stretch, Object.keys(STRETCHES))}
        <label>
          <input type="checkbox" checked={inverted} onChange={() => setQuery({ invert: inverted ? '' : '1' })} /> Invert
        </label>
        {!plane.raw && image.geometry.slits.length > 0 && (
          <label>
            <input type="checkbox" checked={outlines} onChange={() => setQuery({ outlines: outlines ? '0' : '' })} />{' '}
            Outlines
          </label>
        )}
      </div>
      <PicturePlot
        {...useWindowInAddress(query)}
        label={`${plane.label}: ${image.name}`}
        picture={picture}
        limits={limits}
        stretch={stretch}
        inverted={inverted}
        image={plane.raw ? undefined : image}
        outlines={outlines}
        editing={editing}
      />
    </>
  );
}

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

interface ExtractionProps {
  image: OpenImage;
  original: readonly Region[];
  editing: Editing;
  change(regions: readonly Region[]): void;
  draw(kind?: Region['kind']): void;
}

function Extraction({
  image: { job, geometry },
  original,
  editing: { regions, drawing },
  change,
  draw,
}: ExtractionProps): VNode {
  const { busy, error, run } = useAction();
  const changes = changedParameters(original, regions);
  const changed = Object.keys(changes).length > 0;
  const extract = async () => {
    if (!job) return;
    const path = location.pathname;
    const again = await extractAgain(job, changes);
    // The counts are shown even if their calibration fails.
    await calibrateAlike(job, again).finally(() => path === location.pathname && setQuery({ again: again.id }));
  };
  const tools = (kind: Region['kind'], name: string) => (
    <div class="segments">
      <button class="small" onClick={() => change([...regions, nextRegion(kind, regions, geometry)])}>
        Add {name}
      </button>
      <button
        class="small"
        aria-label={`Draw ${name}`}
        aria-pressed={drawing === kind}
        onClick={() => draw(drawing === kind ? undefined : kind)}
      >
        Draw
      </button>
    </div>
  );
  return (
    <section class="panel stack">
      <h2>Apertures and sky</h2>
      <RegionTable regions={regions} change={change} />
      <div class="controls">
        {tools('aperture', 'an aperture')}
        {tools('sky', 'a sky window')}
      </div>
      <p class="muted">
        {drawing
          ? 'Drag along the slit, on the image or on the profile.'
          : 'Drag a region to move it, or an edge to resize it. A traced object settles on the nearest peak; a fixed aperture stays where it is put. With no sky window, the sky is chosen for you.'}
      </p>
      <div class="row">
        <button class="primary" disabled={!changed} aria-busy={busy} onClick={() => run(extract)}>
          Extract again
        </button>
        <button disabled={!changed} onClick={() => change(original)}>
          Undo changes
        </button>
      </div>
      <ErrorNote error={error} />
    </section>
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
