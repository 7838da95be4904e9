import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { sum } from '../../numeric/statistics.js';
import { isBad } from '../../spectro/detector/mask.js';
import type { Schemas } from '../api.js';
import { type LoadedSpectrum, loadSpectrum } from '../spectrum/load-spectrum.js';
import { getJob } from '../catalog/lookups.js';
import { twinAmong } from '../spectrum/relatives.js';
import { SpectrumPlot } from '../spectrum/spectrum-plot.js';
import { Empty, Loaded, Reasons, useLoad, Verdict } from '../ui/index.js';
import { calibrationOf, spectraOf } from './extract-again.js';

type Job = Schemas['Job'];
type Product = Schemas['Product'];

interface Pair {
  fresh: Product;
  /** The earlier spectrum nearest to it on its slit. */
  old?: Product;
  /** In flux where both have one; the new one first. */
  shown: string[];
}

const CURVES = { smoothing: 1, errors: true, sky: false, masked: false, matched: false };
const LABELS = ['New', 'Before'];

const placeOf = (product?: Product): number => product?.spectrum?.position ?? NaN;

async function pairsOf(original: Job, againId: string): Promise<{ again: Job; pairs: Pair[] }> {
  const again = await getJob(againId);
  const calibrations = await Promise.all([again, original].map(calibrationOf));
  const pairs = spectraOf(again).map((fresh) => {
    const distance = (other: Product) => Math.abs(placeOf(other) - placeOf(fresh));
    const old = spectraOf(original)
      .filter(({ spectrum }) => spectrum?.slit === fresh.spectrum?.slit)
      .sort((a, b) => distance(a) - distance(b))
      .at(0);
    const counts = old ? [fresh, old] : [fresh];
    const fluxes = counts.flatMap((each, k) => twinAmong(calibrations[k]?.products ?? [], each, 'FLUX_SPECTRUM') ?? []);
    return { fresh, old, shown: (fluxes.length === counts.length ? fluxes : counts).map(({ id }) => id) };
  });
  return { again, pairs };
}

/** The new spectrum's light over the old one's, in the rows that are good in both. */
function lightRatio([{ spectrum: fresh }, { spectrum: old }]: LoadedSpectrum[]): number {
  const good = (_: number, i: number) => !isBad(fresh.quality[i] | old.quality[i]);
  return sum(fresh.flux.filter(good)) / sum(old.flux.filter(good));
}

/** How far an object's result has changed, so that the one that was edited is shown first. */
const changeOf = ({ fresh, old }: Pair): number =>
  old ? Math.abs(placeOf(fresh) - placeOf(old)) + Math.abs((fresh.spectrum?.snr ?? 0) - (old.spectrum?.snr ?? 0)) : 1e9;

function PairView({ pair: { fresh, old, shown } }: { pair: Pair }): VNode {
  const state = useLoad(() => Promise.all(shown.map((id) => loadSpectrum(id))), [String(shown)]);
  // A job that is run by itself lacks the warnings that arose while the night ran, such as that of a fallback.
  const earlier = (old?.reasons ?? []).filter(({ code }) => !fresh.reasons.some((reason) => reason.code === code));
  const change = (figure: (product?: Product) => number | undefined) =>
    [old, fresh].flatMap((each) => (each ? [figure(each)?.toFixed(1)] : [])).join(' → ');
  return (
    <Loaded state={state}>
      {(spectra) => (
        <>
          <div class="spread">
            <p role="status">
              <Verdict verdict={fresh.verdict} /> Position {change(placeOf)} · S/N{' '}
              {change((each) => each?.spectrum?.snr)}
              {spectra.length > 1 && ` · ${(100 * lightRatio(spectra)).toFixed(1)}% of the earlier flux`}
            </p>
            <a class="button" href={`/spectrum/${shown[0]}${old ? `?with=${shown[1]}` : ''}`}>
              Open the new spectrum
            </a>
          </div>
          <SpectrumPlot spectra={spectra} options={CURVES} labels={LABELS} height={260} />
          <Reasons reasons={fresh.reasons} />
          {earlier.length > 0 && (
            <div class="note warning">
              <p>The earlier spectrum had these warnings, which may still hold:</p>
              <Reasons reasons={earlier} />
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}

/** The spectra of a second extraction over those of the first. */
export function Comparison({ original, againId }: { original: Job; againId: string }): VNode {
  const state = useLoad(() => pairsOf(original, againId), [againId]);
  const [chosen, setChosen] = useState<string>();
  return (
    <section class="panel stack" aria-label="New extraction">
      <Loaded state={state}>
        {({ again, pairs }) => {
          const pair =
            pairs.find(({ fresh }) => fresh.id === chosen) ?? pairs.toSorted((a, b) => changeOf(b) - changeOf(a)).at(0);
          const frame = again.products.find(({ tag }) => tag === 'FRAME_2D');
          return (
            <>
              <div class="spread">
                <h2>New extraction</h2>
                <div class="row">
                  {pairs.length > 1 && (
                    <select
                      aria-label="Object"
                      value={pair?.fresh.id}
                      onChange={({ currentTarget }) => setChosen(currentTarget.value)}
                    >
                      {pairs.map(({ fresh }) => (
                        <option value={fresh.id}>
                          Slit {fresh.spectrum?.slit} at {placeOf(fresh).toFixed(1)}
                        </option>
                      ))}
                    </select>
                  )}
                  {frame && <a href={`/image/${frame.id}`}>Its 2-D frame</a>}
                  <a href={`/jobs/${again.id}`}>Its job</a>
                </div>
              </div>
              <Reasons reasons={again.refused} />
              {pair ? <PairView key={pair.fresh.id} pair={pair} /> : <Empty>It gave no spectrum.</Empty>}
            </>
          );
        }}
      </Loaded>
    </section>
  );
}
