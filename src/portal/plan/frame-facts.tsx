import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { fetchBytes } from '../api.js';
import { FACT_WORDING } from '../catalog/fact-wording.js';
import { type Fields, fieldsOf, SchemaForm, type Values } from '../forms/schema-form.js';
import { Loaded, useLoad } from '../ui/index.js';

/** What the API's description says may be stated about a frame. */
async function loadFields(signal: AbortSignal): Promise<Fields> {
  const { paths } = JSON.parse(new TextDecoder().decode(await fetchBytes('/docs/json', { signal })));
  const request = paths['/v1/jobs'].post.requestBody.content['application/json'].schema;
  const fields = Object.entries(fieldsOf(fieldsOf(fieldsOf(request).inputs.items).overrides));
  return Object.fromEntries(
    fields.map(([name, schema]) => {
      const [title, description] = FACT_WORDING[name] ?? [];
      return [name, { title, description, ...schema }];
    }),
  );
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
