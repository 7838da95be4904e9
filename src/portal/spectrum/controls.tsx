import type { VNode } from 'preact';
import { setQuery } from '../plot/address.js';
import { navigate } from '../router.js';
import type { CurveOptions } from './curves.js';
import { type LoadedSpectrum } from './load-spectrum.js';
import { LINE_SETS } from './markers.js';
import { type Relatives } from './relatives.js';

const SMOOTHINGS = [1, 3, 5, 9, 15, 25, 51, 101];
interface Settings {
  curves: CurveOptions;
  lines?: keyof typeof LINE_SETS;
  redshift: number;
}

export function settingsOf(query: URLSearchParams): Settings {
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

export function Controls({ query, loaded }: { query: URLSearchParams; loaded: LoadedSpectrum }): VNode {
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

export function UnitSwitch({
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
