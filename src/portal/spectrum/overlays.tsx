import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { setQuery } from '../plot/address.js';
import { ErrorNote, Loaded, useLoad } from '../ui/index.js';
import type { LoadedSpectrum } from './load-spectrum.js';
import { findProducts } from '../catalog/lookups.js';

export const MOST_OVERLAYS = 11;
const TAGS = ['FLUX_SPECTRUM', 'COADD_SPECTRUM', 'SPECTRUM', 'IDP_SPECTRUM'];

/** A spectrum that could not be loaded keeps its place, so that it can be removed. */
export interface Overlay {
  id: string;
  loaded?: LoadedSpectrum;
  error?: unknown;
}

interface OverlaysProps {
  main: LoadedSpectrum;
  overlays: readonly Overlay[];
  reductionId?: string;
  matched: boolean;
}

export function OverlaysPanel({ main, overlays, reductionId, matched }: OverlaysProps): VNode {
  const [everywhere, setEverywhere] = useState(false);
  const reduction = everywhere ? undefined : reductionId;
  const tags = [...new Set([main.product.tag, ...TAGS])].filter((tag) => TAGS.includes(tag));
  const choices = useLoad(() => Promise.all(tags.map((tag) => findProducts({ tag, reduction }))), [reduction]);
  const ids = overlays.map(({ id }) => id);
  const show = (shown: string[]) => setQuery({ with: shown.join() });
  return (
    <section class="panel stack">
      <h2>Overlays</h2>
      {overlays.map(({ id, loaded, error }) => (
        <div class="spread" key={id}>
          {loaded ? (
            <a class="file-name" href={`/spectrum/${id}`}>
              {loaded.product.name}
            </a>
          ) : (
            <ErrorNote error={error} />
          )}
          <button
            class="small"
            aria-label={`Remove ${loaded?.product.name ?? id}`}
            onClick={() => show(ids.filter((other) => other !== id))}
          >
            Remove
          </button>
        </div>
      ))}
      <Loaded state={choices}>
        {(groups) => (
          <select
            key={ids.join()}
            aria-label="Add a spectrum"
            disabled={ids.length >= MOST_OVERLAYS}
            onChange={({ currentTarget }) => show([...ids, currentTarget.value])}
          >
            <option value="">Add a spectrum…</option>
            {groups.map((group, k) => {
              const others = group.filter(({ id }) => id !== main.product.id && !ids.includes(id));
              const options = others.map(({ id, name, spectrum }) => (
                <option value={id}>{[name, spectrum?.target].filter(Boolean).join(' · ')}</option>
              ));
              return others.length > 0 && <optgroup label={tags[k]}>{options}</optgroup>;
            })}
          </select>
        )}
      </Loaded>
      <div class="controls">
        <label>
          <input type="checkbox" checked={matched} onChange={() => setQuery({ match: matched ? '' : '1' })} /> Scale to
          the same median
        </label>
        {reductionId && (
          <label>
            <input type="checkbox" checked={everywhere} onChange={() => setEverywhere(!everywhere)} /> List other nights
            too
          </label>
        )}
      </div>
    </section>
  );
}
