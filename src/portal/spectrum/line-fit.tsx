import type { VNode } from 'preact';
import { SPEED_OF_LIGHT } from '../../spectro/constants.js';
import { fitLine, type LineFit, type Measured } from '../../spectro/tools/fit-line.js';
import { Refusal } from '../../spectro/verdict.js';
import { parseSpan, setQuery, spanText } from '../plot/address.js';
import type { Span } from '../plot/index.js';
import { powerText, unitText } from './curves.js';
import { isDensity, type LoadedSpectrum } from './load-spectrum.js';
import { withError } from './read-out.js';

/** The fit, or why there is none. It is of the unsmoothed rows, times `scale`. */
export function fitSelected(loaded: LoadedSpectrum, span: Span, scale: number): LineFit | string {
  const [flux, error] = [loaded.spectrum.flux, loaded.summedError].map((values) =>
    values.map((value) => value * scale),
  );
  if (error.every(Number.isNaN)) return 'This product has no errors, so a line cannot be fitted.';
  try {
    return fitLine({ ...loaded.spectrum, flux, error }, span, isDensity(loaded) ? 'density' : 'counts');
  } catch (refusal) {
    if (refusal instanceof Refusal) return refusal.message;
    throw refusal;
  }
}

function Measures({ fit, loaded, power }: { fit: LineFit; loaded: LoadedSpectrum; power: number }): VNode {
  const { centre, fwhm, flux, equivalentWidth, maskedInCore } = fit;
  const speed = ({ value, error }: Measured) => ({
    value: (value / centre.value) * SPEED_OF_LIGHT,
    error: (error / centre.value) * SPEED_OF_LIGHT,
  });
  const summed = isDensity(loaded) ? `${unitText(loaded.unit)} × Å`.replace(' Å⁻¹ × Å', '') : loaded.unit;
  const rows = {
    Centre: `${withError(centre)} Å, ${loaded.medium}`,
    FWHM: `${withError(fwhm)} Å (${withError(speed(fwhm))} km/s)`,
    Flux: `${withError(flux)} ${power ? '× ' : ''}${powerText(power)}${summed}`,
    'Equivalent width': equivalentWidth
      ? `${withError(equivalentWidth)} Å, ${flux.value > 0 ? 'emission' : 'absorption'}`
      : 'no continuum',
    'Reduced χ²': fit.reducedChiSquare.toFixed(2),
  };
  return (
    <>
      <dl class="measures">
        {Object.entries(rows).map(([name, text]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
      {maskedInCore > 0 && <p class="note warning">Masked pixels in the line’s core were left out: {maskedInCore}.</p>}
    </>
  );
}

interface LineFitProps {
  loaded: LoadedSpectrum;
  power: number;
  span?: Span;
  fit?: LineFit | string;
}

export function LineFitPanel({ loaded, power, span, fit }: LineFitProps): VNode {
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    const ends = new FormData(event.currentTarget as HTMLFormElement).getAll('end').map(Number);
    setQuery({ fit: spanText(parseSpan(ends.sort((a, b) => a - b).join())) });
  };
  return (
    <section class="panel stack" aria-label="Line fit">
      <h2>Line fit</h2>
      <form class="controls" onSubmit={submit} key={String(span)}>
        {['From', 'To'].map((name, end) => (
          <label>
            {name} <input name="end" type="number" step="any" required defaultValue={span?.[end].toFixed(1)} />
          </label>
        ))}
        <button>Fit</button>
        {span && (
          <button type="button" class="quiet" onClick={() => setQuery({ fit: undefined })}>
            Clear
          </button>
        )}
      </form>
      <div class="stack" role="status">
        {fit === undefined && (
          <p class="muted">Press “Select a line” and drag across it and some continuum, or give the range in Å.</p>
        )}
        {typeof fit === 'string' && <p class="note warning">{fit}</p>}
        {typeof fit === 'object' && <Measures fit={fit} loaded={loaded} power={power} />}
      </div>
    </section>
  );
}
