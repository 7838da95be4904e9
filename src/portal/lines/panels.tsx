import type { Ref, VNode } from 'preact';
import { OFFSET_UNITS } from '../../spectro/wavelength/locate/index.js';
import { Reasons, Verdict } from '../ui/index.js';
import { runCommand, SETTING_NAMES, settingText, type SettingName } from './commands.js';
import type { Desk } from './desk.js';
import type { Locator } from './locator.js';

interface PanelProps {
  desk: Desk;
  /** Does something to the desk, and shows the result. */
  act(work: () => unknown): void;
}

const SUGGESTIONS_PER_LAMP = 25;

export function FitSummary({ locator }: { locator: Locator }): VNode {
  const { solution, refusal } = locator.location;
  if (!solution) {
    return (
      <section class="panel stack" aria-label="Fit">
        <h2>No solution yet</h2>
        <p>{refusal?.message}</p>
      </section>
    );
  }
  const ends = solution.valid.map((pixel) => locator.wavelengthAt(pixel + locator.spectrum.start) ?? NaN);
  return (
    <section class="panel stack" aria-label="Fit">
      <h2>
        Fit <Verdict verdict={solution.warnings.length > 0 ? 'warning' : 'good'} />
      </h2>
      <p>
        <b>{solution.lines.filter(({ used }) => used).length} lines</b> of {solution.lamps.join(', ')}, degree{' '}
        {solution.polynomial.coefficients.length - 1}, <b>{solution.rmsPixels.toFixed(3)} pixel rms</b>, in which faint
        and blended lines count less. Trusted from {Math.min(...ends).toFixed(0)} to {Math.max(...ends).toFixed(0)}
        &nbsp;Å.
      </p>
      <Reasons reasons={solution.warnings} />
    </section>
  );
}

export function Naming({ desk, act, field }: PanelProps & { field: Ref<HTMLInputElement> }): VNode {
  const { locator, feature } = desk;
  const { named = [], lamps = [] } = locator.settings;
  const { catalog } = locator.arc;
  const strong = (lamps.length > 0 ? lamps : Object.keys(catalog))
    .flatMap((lamp) => (catalog[lamp] ?? []).toSorted((a, b) => b.strength - a.strength).slice(0, SUGGESTIONS_PER_LAMP))
    .sort((a, b) => a.wavelength - b.wavelength);
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const [pixel, wavelength] = ['pixel', 'wavelength'].map((name) => Number(new FormData(form).get(name)));
    desk.feature = pixel;
    form.reset();
    (document.activeElement as HTMLElement | null)?.blur();
    act(() => desk.name(wavelength));
  };
  return (
    <section class="panel stack">
      <h2>Name a line</h2>
      <p class="muted">Click a peak and give its wavelength in air. Three, far apart, are enough.</p>
      <form class="lines-naming" onSubmit={submit}>
        <label class="field">
          Pixel
          <input
            key={feature}
            name="pixel"
            type="number"
            step="any"
            min="0"
            required
            defaultValue={feature?.toFixed(2)}
          />
        </label>
        <label class="field">
          Wavelength (Å)
          <input
            ref={field}
            name="wavelength"
            type="number"
            step="any"
            min="1000"
            max="30000"
            required
            list="strong-lines"
          />
        </label>
        <button>Name</button>
        <datalist id="strong-lines">
          {strong.map(({ wavelength, species }) => (
            <option value={wavelength}>{species}</option>
          ))}
        </datalist>
      </form>
      {named.map(({ pixel, wavelength }) => (
        <div class="spread" key={pixel}>
          <span>
            <b>{wavelength} Å</b> at pixel {pixel}
          </span>
          <button
            class="small quiet"
            aria-label={`Forget ${wavelength}`}
            onClick={() => act(() => locator.forget(pixel))}
          >
            Forget
          </button>
        </div>
      ))}
    </section>
  );
}

const CHOICES: Partial<Record<SettingName, readonly string[]>> = {
  degree: ['auto', ...'1234567'],
  units: OFFSET_UNITS,
  no_dups: ['yes', 'no'],
  xcor: ['yes', 'no'],
};

const MEANINGS: Record<SettingName, string> = {
  degree: 'Of the polynomial',
  lamps: 'The elements in the lamps',
  offset: 'Observed minus predicted position',
  units: 'Of the offset',
  radius: 'Pixels searched around a predicted line',
  thresh: 'The least height of a feature',
  width: 'Of a feature, in pixels',
  sigma: 'Of the artificial lines, in pixels',
  no_dups: 'One line for each feature',
  xcor: 'Cross-correlate the following spectra',
};

export function Settings({ desk, act }: PanelProps): VNode {
  const control = (name: SettingName) => {
    const value = settingText(desk.locator, name);
    const onChange = ({ currentTarget }: Event) => {
      const text = (currentTarget as HTMLInputElement).value.trim() || 'auto';
      act(() => (desk.message = runCommand(desk.locator, `${name} ${text}`)));
    };
    if (!CHOICES[name]) return <input value={value} onChange={onChange} />;
    return (
      <select value={value} onChange={onChange}>
        {CHOICES[name].map((choice) => (
          <option>{choice}</option>
        ))}
      </select>
    );
  };
  return (
    <section class="panel stack">
      <h2>Settings</h2>
      <div class="lines-settings">
        {SETTING_NAMES.map((name) => (
          <label class="field" title={MEANINGS[name]}>
            {name}
            {control(name)}
          </label>
        ))}
      </div>
    </section>
  );
}

export function LineTable({ desk: { locator }, act }: PanelProps): VNode | null {
  const { located } = locator.location;
  if (located.length === 0) return null;
  return (
    <section class="panel scroll lines-table" tabIndex={0} aria-label="Located lines">
      <table>
        <thead>
          <tr>
            {['Line (Å)', 'Pixel', 'Residual (px)'].map((title) => (
              <th class="number">{title}</th>
            ))}
            <th>Species</th>
            <th>Status</th>
            <th>
              <span class="unseen">Change</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {located.map((line) => {
            const [wavelength, change] = [line.wavelength.toFixed(3), line.status === 'removed' ? 'Restore' : 'Remove'];
            return (
              <tr class={line.status === 'used' ? undefined : 'muted'}>
                <td class="number">{wavelength}</td>
                <td class="number">{line.pixel.toFixed(2)}</td>
                <td class="number">{line.residualPixels.toFixed(3)}</td>
                <td>{line.species}</td>
                <td>{line.status}</td>
                <td>
                  {(line.status === 'used' || line.status === 'removed') && (
                    <button
                      class="small quiet"
                      aria-label={`${change} ${wavelength}`}
                      onClick={() => act(() => locator.toggle(line))}
                    >
                      {change}
                    </button>
                  )}
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </section>
  );
}

const KEYS = {
  space: 'wavelength and pixel at the cursor',
  ', .': 'previous and next feature',
  g: 'details of the nearest line',
  i: 'identify: again on the feature, then on the predicted line',
  d: 'remove or restore the nearest line',
  x: 'zero point by cross-correlation',
  'a p l b': 'choose the spectra',
  w: 'window, with a second key',
  r: 'redraw',
  ':': 'show or change a setting',
  'n q': 'accept this spectrum',
  s: 'accept the rest silently',
};

export function KeyHelp(): VNode {
  return (
    <details class="panel">
      <summary>Keys</summary>
      <dl class="lines-keys">
        {Object.entries(KEYS).map(([keys, meaning]) => (
          <>
            <dt>
              <kbd>{keys}</kbd>
            </dt>
            <dd>{meaning}</dd>
          </>
        ))}
      </dl>
    </details>
  );
}
