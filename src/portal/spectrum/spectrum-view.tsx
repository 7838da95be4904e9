import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { EXPORT_FORMATS, type ExportFormat } from '../../recipes/export/formats.js';
import { download } from '../api.js';
import { parseSpan, setQuery, spanText, useWindowInAddress } from '../plot/address.js';
import type { Span } from '../plot/index.js';
import { navigate } from '../router.js';
import type { ViewProps } from '../routes.js';
import { ActionButton, ErrorNote, Loaded, Page, Reasons, useLoad, Verdict } from '../ui/index.js';
import { axisPower } from './curves.js';
import { fitSelected, LineFitPanel } from './line-fit.js';
import { type LoadedSpectrum, loadSpectrum } from './load-spectrum.js';
import { LINE_SETS, markersAt } from './markers.js';
import { MOST_OVERLAYS, type Overlay, OverlaysPanel } from './overlays.js';
import { type Relatives, relativesOf } from './relatives.js';
import { SpectrumPlot } from './spectrum-plot.js';

const SMOOTHINGS = [1, 3, 5, 9, 15, 25, 51, 101];
const FORMAT_NAMES: Record<ExportFormat, string> = {
  csv: 'CSV',
  ecsv: 'ECSV',
  votable: 'VOTable',
  iraf: 'IRAF image',
  eso: 'ESO table',
  fits: 'FITS table',
};

function settingsOf(query: URLSearchParams) {
  const redshift = Number(query.get('z'));
  return {
    curves: {
      smoothing: SMOOTHINGS.find((width) => String(width) === query.get('smooth')) ?? 1,
      errors: query.get('errors') !== '0',
      sky: query.get('sky') === '1',
      masked: query.get('masked') !== '0',
      matched: query.get('match') === '1',
    },
    lines: (['emission', 'absorption'] as const).find((name) => name === query.get('lines')),
    redshift: redshift > -1 && redshift < 100 ? redshift : 0,
  };
}

function Controls({ query, loaded }: { query: URLSearchParams; loaded: LoadedSpectrum }): VNode {
  const { curves, lines, redshift } = settingsOf(query);
  const toggle = (name: 'errors' | 'sky' | 'masked', label: string) => (
    <label>
      <input type="checkbox" checked={curves[name]} onChange={() => setQuery({ [name]: curves[name] ? '0' : '1' })} />{' '}
      {label}
    </label>
  );
  return (
    <>
      {loaded.rows && (
        <label>
          Row of {loaded.rows}
          <input
            type="number"
            min={1}
            max={loaded.rows}
            defaultValue={query.get('row') ?? '1'}
            onInput={({ currentTarget }) => currentTarget.validity.valid && setQuery({ row: currentTarget.value })}
          />
        </label>
      )}
      {toggle('errors', 'Error band')}
      {toggle('sky', 'Sky')}
      {toggle('masked', 'Masked')}
      <label>
        Smooth
        <select value={curves.smoothing} onChange={({ currentTarget }) => setQuery({ smooth: currentTarget.value })}>
          {SMOOTHINGS.map((width) => (
            <option value={width}>{width === 1 ? 'no' : `${width} pixels`}</option>
          ))}
        </select>
      </label>
      <label>
        Mark
        <select value={lines ?? ''} onChange={({ currentTarget }) => setQuery({ lines: currentTarget.value })}>
          <option value="">no lines</option>
          {Object.keys(LINE_SETS).map((name) => (
            <option value={name}>{name} lines</option>
          ))}
        </select>
      </label>
      <label>
        Redshift
        <input
          type="number"
          step="any"
          min={-0.99}
          max={99}
          defaultValue={String(redshift)}
          onChange={({ currentTarget }) => setQuery({ z: currentTarget.value, lines: lines ?? 'emission' })}
        />
      </label>
    </>
  );
}

function UnitSwitch({
  id,
  relatives: { countsId, fluxId },
  query,
}: {
  id: string;
  relatives: Relatives;
  query: URLSearchParams;
}): VNode | null {
  if (!countsId) return null;
  const kept = new URLSearchParams([...query].filter(([name]) => name !== 'y'));
  const choice = (name: string, target?: string) => (
    <button
      aria-pressed={target === id}
      disabled={!target}
      title={target ? undefined : 'No response was applied to this spectrum.'}
      onClick={() => navigate(`/spectrum/${target}?${kept}`, { replace: true })}
    >
      {name}
    </button>
  );
  return (
    <div class="segments" role="group" aria-label="Unit">
      {choice('Counts', countsId)}
      {choice('Flux', fluxId)}
    </div>
  );
}

function Downloads({ loaded: { product, rows } }: { loaded: LoadedSpectrum }): VNode {
  const [medium, setMedium] = useState('');
  const path = `/v1/products/${product.id}/content`;
  return (
    <section class="panel stack">
      <h2>Download</h2>
      <div class="row">
        <ActionButton action={() => download(path)}>Original FITS</ActionButton>
        {!rows &&
          (Object.keys(EXPORT_FORMATS) as ExportFormat[]).map((format) => (
            <ActionButton action={() => download(`${path}?format=${format}${medium && `&medium=${medium}`}`)}>
              {FORMAT_NAMES[format]}
            </ActionButton>
          ))}
      </div>
      {!rows && (
        <div class="controls">
          <label>
            Exported wavelengths
            <select value={medium} onChange={({ currentTarget }) => setMedium(currentTarget.value)}>
              <option value="">as stored</option>
              <option value="air">in air</option>
              <option value="vacuum">in vacuum</option>
            </select>
          </label>
        </div>
      )}
    </section>
  );
}

function factsOf({ header, product }: LoadedSpectrum): string {
  const [seconds, snr, slit] = ['EXPTIME', 'SNR', 'SLITID'].map((key) => header.number(key));
  const date = header.string('DATE-OBS')?.slice(0, 16).replace('T', ' ');
  const facts = [
    product.name,
    header.string('INSTRUME'),
    date,
    seconds && `${Number(seconds.toFixed(1))} s`,
    slit && `slit ${slit}`,
    snr && `S/N ${snr.toFixed(1)}`,
  ];
  return facts.filter(Boolean).join(' · ');
}

function useOverlays(text: string): Overlay[] | undefined {
  const known = useMemo(() => new Map<string, Promise<LoadedSpectrum>>(), []);
  const load = async (id: string): Promise<Overlay> => {
    const spectrum = known.get(id) ?? loadSpectrum(id);
    known.set(id, spectrum);
    return spectrum.then(
      (loaded) => ({ id, loaded }),
      (error: unknown) => (known.delete(id), { id, error }),
    );
  };
  return useLoad(
    () => Promise.all([...new Set(text.split(',').filter(Boolean))].slice(0, MOST_OVERLAYS).map(load)),
    [text],
  ).data;
}

function Viewer({ loaded, query }: { loaded: LoadedSpectrum; query: URLSearchParams }): VNode {
  const { product, header, medium } = loaded;
  const { curves, lines, redshift } = settingsOf(query);
  const [selecting, setSelecting] = useState(false);
  const related = useLoad(() => relativesOf(product), [product.id]);
  const relatives = related.data ?? {};
  const overlays = useOverlays(query.get('with') ?? '');
  const spectra = useMemo(
    () => [loaded, ...(overlays ?? []).flatMap((overlay) => overlay.loaded ?? [])],
    [loaded, overlays],
  );
  const markers = useMemo(() => lines && markersAt(LINE_SETS[lines], redshift, medium), [lines, redshift, medium]);
  const power = useMemo(() => axisPower(loaded), [loaded]);
  const span = parseSpan(query.get('fit'));
  const fit = useMemo(() => span && fitSelected(loaded, span, 10 ** -power), [loaded, String(span)]);
  const select = (selected: Span) => {
    setSelecting(false);
    setQuery({ fit: spanText(selected) });
  };
  return (
    <Page
      title={header.string('OBJECT') || product.name}
      subtitle={
        <>
          <Verdict verdict={product.verdict} /> {factsOf(loaded)}
        </>
      }
      actions={
        <>
          {relatives.reductionId && (
            <a class="button" href={`/nights/${relatives.reductionId}`}>
              Night
            </a>
          )}
          {relatives.imageId && (
            <a class="button" href={`/image/${relatives.imageId}`}>
              2-D frame
            </a>
          )}
          <a class="button" href={`/products/${product.id}`}>
            Provenance
          </a>
        </>
      }
    >
      <section class="panel stack">
        <div class="controls">
          <UnitSwitch id={product.id} relatives={relatives} query={query} />
          <Controls query={query} loaded={loaded} />
          <button aria-pressed={selecting} onClick={() => setSelecting(!selecting)}>
            Select a line
          </button>
        </div>
        <SpectrumPlot
          {...useWindowInAddress(query)}
          spectra={spectra}
          options={curves}
          markers={markers}
          fit={typeof fit === 'object' ? fit : undefined}
          height="clamp(260px, 48vh, 640px)"
          onSelect={selecting ? select : undefined}
        />
      </section>
      {product.reasons.length > 0 && (
        <div class="note warning">
          <Reasons reasons={product.reasons} />
        </div>
      )}
      <ErrorNote error={related.error} retry={related.reload} />
      <div class="viewer-panels">
        <LineFitPanel loaded={loaded} power={power} span={span} fit={fit} />
        {!related.loading && (
          <OverlaysPanel
            main={loaded}
            overlays={overlays ?? []}
            reductionId={relatives.reductionId}
            matched={curves.matched}
          />
        )}
        <Downloads loaded={loaded} />
      </div>
    </Page>
  );
}

export function SpectrumView({ params: { id }, query }: ViewProps): VNode {
  const row = Number(query.get('row') ?? 1);
  const state = useLoad(() => loadSpectrum(id, row), [id, row]);
  return <Loaded state={state}>{(loaded) => <Viewer loaded={loaded} query={query} />}</Loaded>;
}
