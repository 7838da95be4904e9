import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { parseSpan, setQuery, spanText, useWindowInAddress } from '../plot/address.js';
import type { Span } from '../plot/index.js';
import type { ViewProps } from '../routes.js';
import { ErrorNote, Loaded, Page, Reasons, useLoad, Verdict } from '../ui/index.js';
import { axisPower } from './curves.js';
import { fitSelected, LineFitPanel } from './line-fit.js';
import { type LoadedSpectrum, loadSpectrum } from './load-spectrum.js';
import { LINE_SETS, markersAt } from './markers.js';
import { MOST_OVERLAYS, type Overlay, OverlaysPanel } from './overlays.js';
import { relativesOf } from './relatives.js';
import { SpectrumPlot } from './spectrum-plot.js';
import { Downloads } from './downloads.js';
import { Controls, settingsOf, UnitSwitch } from './controls.js';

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
