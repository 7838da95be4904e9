import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { client, dataOf, type Schemas } from '../api.js';
import { Loaded, useLoad } from '../ui/index.js';
import { utc } from '../words.js';

export interface ChosenInput {
  id: string;
  tag: string;
  name: string;
  overrides?: object;
}

type Wanted = Schemas['Recipe']['inputs'][number];

/** The newest products with the tag, then frames: those of the kind that the tag names come first. */
async function findCandidates(tag: string, text: string, signal: AbortSignal) {
  const [products, frames] = await Promise.all([
    dataOf(client.GET('/v1/products', { params: { query: { tag, limit: 1000 } }, signal })),
    dataOf(client.GET('/v1/frames', { params: { query: { name: text || undefined, limit: 200 } }, signal })),
  ]);
  const fits = ({ kind }: Schemas['Frame']) => Number(tag.toLowerCase().includes(kind));
  return [
    ...products.items
      .filter(({ file }) => file.toLowerCase().includes(text.toLowerCase()))
      .slice(0, 200)
      .map(({ id, file, verdict, createdAt }) => ({ id, name: file, about: `${verdict}, made ${utc(createdAt)}` })),
    ...frames.items
      .sort((a, b) => fits(b) - fits(a))
      .map(({ id, name, kind, target, night }) => ({
        id,
        name,
        about: [kind, target, night].filter(Boolean).join(', '),
      })),
  ];
}

interface PickerProps {
  wanted: Wanted;
  /** Of every tag. */
  inputs: ChosenInput[];
  onChange(inputs: ChosenInput[]): void;
}

function Candidates({ wanted: { tag, multiple }, inputs, onChange }: PickerProps): VNode {
  const [text, setText] = useState('');
  const state = useLoad((signal) => findCandidates(tag, text.trim(), signal), [text]);
  const isChosen = (id: string) => inputs.some((input) => input.tag === tag && input.id === id);
  function toggle(id: string, name: string): void {
    const others = inputs.filter((input) => input.tag !== tag || (multiple && input.id !== id));
    onChange(isChosen(id) ? others : [...others, { id, tag, name }]);
  }
  return (
    <div class="stack">
      <input
        type="search"
        aria-label={`Find ${tag} by name`}
        placeholder="Part of a name"
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <Loaded state={state}>
        {(found) => (
          <div class="candidates">
            {found.length === 0 && <p class="muted">The catalog holds nothing that fits.</p>}
            {found.map(({ id, name, about }) => (
              <label key={id} class="name">
                <input type="checkbox" checked={isChosen(id)} onChange={() => toggle(id, name)} /> {name}{' '}
                <span class="muted">{about}</span>
              </label>
            ))}
          </div>
        )}
      </Loaded>
    </div>
  );
}

/** Chooses the frames or products for one of a recipe's input tags. */
export function InputPicker(props: PickerProps): VNode {
  const { wanted, inputs, onChange } = props;
  const [open, setOpen] = useState(false);
  const need = wanted.group ? `one choice for the ${wanted.group}` : wanted.required ? 'required' : 'optional';
  return (
    <div class="stack entry" role="group" aria-label={wanted.tag}>
      <div class="spread">
        <h3>
          {wanted.tag} <span class="badge">{need}</span>
        </h3>
        <button type="button" class="small" aria-expanded={open} onClick={() => setOpen(!open)}>
          {open ? 'Done' : 'Choose'}
        </button>
      </div>
      <p class="muted">{wanted.description}</p>
      {open && <Candidates {...props} />}
      <div class="row">
        {inputs
          .filter(({ tag }) => tag === wanted.tag)
          .map((input) => (
            <button
              type="button"
              class="small chosen"
              aria-label={`Remove ${input.name}`}
              onClick={() => onChange(inputs.filter((other) => other !== input))}
            >
              {input.name} ×
            </button>
          ))}
      </div>
    </div>
  );
}
