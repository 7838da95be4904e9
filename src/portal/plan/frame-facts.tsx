import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { fetchBytes } from '../api.js';
import { type Fields, fieldsOf, SchemaForm, type Values } from '../forms/schema-form.js';
import { Loaded, useLoad } from '../ui/index.js';

const WORDING: Record<string, [title: string, description?: string] | undefined> = {
  kind: ['Kind'],
  instrument: ['Instrument'],
  target: ['Target'],
  dateObs: ['Start (UTC)', 'Such as 2024-03-09T23:10:00.'],
  mjd: ['MJD'],
  exposureTime: ['Exposure time (s)'],
  airmass: ['Airmass'],
  ra: ['Right ascension (°)'],
  dec: ['Declination (°)'],
  site: ['Site', 'Degrees east, degrees north and metres: {"longitude": -17.88, "latitude": 28.76, "elevation": 2330}.'],
  disperser: ['Disperser'],
  setting: ['Setting', 'What else tells set-ups apart, such as a grating angle.'],
  filter: ['Filter'],
  mask: ['Slit mask'],
  window: ['Detector window'],
  readout: ['Read-out mode'],
  slitWidth: ['Slit width (″)'],
  binning: ['Binning', 'Such as 1, 2.'],
  lamps: ['Arc lamps', 'Their elements, such as He, Ne, Ar.'],
  dispersion: ['Dispersion (Å/px)'],
  centralWavelength: ['Central wavelength (Å)'],
  biasRemoved: ['Bias already removed'],
  gain: ['Gain (e⁻/adu)'],
  readNoise: ['Read noise (e⁻)'],
  saturation: ['Saturation (adu)'],
  dispersionAxis: ['Dispersion axis'],
  dataSection: ['Data section', 'Such as [1:2048,1:350].'],
  overscanSection: ['Overscan section', 'Such as [2049:2080,1:350].'],
};

/** What the API's description says may be stated about a frame. */
async function loadFields(signal: AbortSignal): Promise<Fields> {
  const { paths } = JSON.parse(new TextDecoder().decode(await fetchBytes('/docs/json', { signal })));
  const request = paths['/v1/jobs'].post.requestBody.content['application/json'].schema;
  const fields = Object.entries(fieldsOf(fieldsOf(fieldsOf(request).inputs.items).overrides));
  return Object.fromEntries(fields.map(([name, schema]) => { const [title, description] = WORDING[name] ?? []; return [name, { title, description, ...schema }]; }));
}

interface FrameFactsProps {
  name: string;
  stated: Values;
  /** With `everywhere`, what was changed holds for every frame. */
  onApply(stated: Values, everywhere: boolean): void;
  onClose(): void;
}

export function FrameFacts({ name, stated, onApply, onClose }: FrameFactsProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [values, setValues] = useState(stated);
  const fields = useLoad(loadFields, []);
  useEffect(() => dialog.current?.showModal(), []);
  const finish = (everywhere?: boolean) => () => {
    if (everywhere !== undefined) onApply(values, everywhere);
    dialog.current?.close();
  };
  return (
    <dialog ref={dialog} class="panel" aria-label={`Facts of ${name}`} onClose={onClose}>
      <div class="stack">
        <h2>Facts of {name}</h2>
        <p class="muted">What you state here beats the header. Leave the rest empty.</p>
        <Loaded state={fields}>{(all) => <SchemaForm fields={all} values={values} onChange={setValues} />}</Loaded>
        <div class="row dialog-actions">
          <button class="primary" onClick={finish(false)}>
            Apply
          </button>
          <button onClick={finish(true)}>Apply to every frame</button>
          <button onClick={finish()}>Cancel</button>
        </div>
      </div>
    </dialog>
  );
}
