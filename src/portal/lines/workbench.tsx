import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { runCommand } from './commands.js';
import type { Desk, Request } from './desk.js';
import './lines.css';
import { FitSummary, KeyHelp, LineTable, Naming, Settings } from './panels.js';
import { Plots } from './plots.js';

const DISPLAY_NAMES = { a: 'All', p: 'Predicted', l: 'Located', b: 'Artificial' };

/** The key for the desk, unless it belongs to the browser or to a control. Ctrl+D is the end of input. */
function keyOf({ key, target, ctrlKey, metaKey, altKey }: KeyboardEvent): string | undefined {
  const within = (selector: string) => target instanceof Element && target.closest(selector);
  if (metaKey || altKey || within('input, select, textarea')) return undefined;
  if (ctrlKey) return key === 'd' ? 'n' : undefined;
  return key === ' ' && within('button, summary, a') ? undefined : key;
}

export function Workbench({ desk, busy, save }: { desk: Desk; busy: boolean; save(): void }): VNode {
  const { locator } = desk;
  const [, setRenders] = useState(0);
  const refresh = () => setRenders((count) => count + 1);
  const command = useRef<HTMLInputElement>(null);
  const wavelength = useRef<HTMLInputElement>(null);
  const act = (work: () => unknown) => {
    work();
    refresh();
  };
  const answer = (request: Request | boolean) => {
    if (request === 'save') save();
    if (request === 'command') command.current?.focus();
    if (request === 'wavelength') wavelength.current?.focus();
    if (request) refresh();
    return request;
  };
  useEffect(() => {
    const listen = (event: KeyboardEvent) => {
      const key = keyOf(event);
      if (key && answer(desk.press(key))) event.preventDefault();
    };
    addEventListener('keydown', listen);
    return () => removeEventListener('keydown', listen);
  });
  const onCommandKey = (event: KeyboardEvent) => {
    const input = event.currentTarget as HTMLInputElement;
    if (event.key !== 'Enter' && event.key !== 'Escape') return;
    if (event.key === 'Enter' && input.value.trim()) act(() => (desk.message = runCommand(locator, input.value)));
    input.value = '';
    input.blur();
  };
  const keyButton = (key: string, text: string, more: object = {}) => (
    <button title={`Key ${key}`} onClick={() => answer(desk.press('Escape') && desk.press(key))} {...more}>
      {text}
    </button>
  );
  const count = locator.arc.spectra.length;

  return (
    <div class="lines">
      <div class="spread lines-tools">
        <div class="row" role="group" aria-label="Spectra shown">
          {Object.entries(DISPLAY_NAMES).map(([key, text]) =>
            keyButton(key, text, { 'aria-pressed': desk.display === key }),
          )}
        </div>
        <div class="row">
          {count > 1 && (
            <span class="muted">
              Slit {locator.spectrum.slit} ({locator.index + 1} of {count})
            </span>
          )}
          {keyButton('x', 'Cross-correlate', { disabled: !locator.spectrum.guess })}
          {!locator.isLast && keyButton('n', 'Next slit')}
          {keyButton('s', locator.isLast ? 'Accept and save' : 'Accept the rest and save', {
            class: 'primary',
            'aria-busy': busy,
            disabled: count === 1 && !locator.location.solution,
          })}
        </div>
      </div>
      <div class="stack lines-plots">
        <Plots desk={desk} onChange={refresh} onClick={(point) => answer(desk.click(point))} />
        <div class="lines-console">
          <output>{desk.message || 'Point at the plot and press a key: space, g, i, d, x, w.'}</output>
          <input ref={command} aria-label="Colon command" placeholder=": radius 5" onKeyDown={onCommandKey} />
        </div>
      </div>
      <div class="stack lines-side">
        <FitSummary locator={locator} />
        <Naming desk={desk} act={act} field={wavelength} />
        <Settings desk={desk} act={act} />
        <KeyHelp />
      </div>
      <LineTable desk={desk} act={act} />
    </div>
  );
}
