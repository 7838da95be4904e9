import type { VNode } from 'preact';
import { client, dataOf } from '../api.js';
import { fieldsOf, SchemaForm } from '../forms/schema-form.js';
import { Loaded, Section, useLoad } from '../ui/index.js';
import { shown } from '../words.js';
import type { Draft } from './drafts.js';

const instrumentFields = (profiles: readonly { name: string }[] = [{ name: 'generic' }]) => ({
  instrument: {
    anyOf: [{ type: 'object' }, { type: 'string' }],
    description: `A profile, or the name of one: ${profiles.map(({ name }) => name).join(', ')}.`,
  },
  standalone: {
    type: 'boolean',
    default: false,
    description: 'Use no master and no remembered set-up of the catalog.',
  },
});

interface PlanParametersProps {
  draft: Draft;
  /** The names of those in the plan. */
  recipes: readonly string[];
  onChange(draft: Draft): void;
}

export function PlanParameters({ draft, recipes, onChange }: PlanParametersProps): VNode {
  const known = useLoad((signal) => dataOf(client.GET('/v1/recipes', { signal })), []);
  const profiles = useLoad((signal) => dataOf(client.GET('/v1/instruments', { signal })), []);
  const { parameters = {}, instrument, standalone } = draft;
  const set = Object.entries(parameters);
  const remove = (name: string) =>
    onChange({ ...draft, parameters: Object.fromEntries(set.filter(([other]) => other !== name)) });
  return (
    <Section title="Parameters">
      {set.length === 0 && <p class="muted">None needs setting. What you set holds for every step of that recipe.</p>}
      <div class="row">
        {set.map(([name, value]) => (
          <button class="small chosen" aria-label={`Reset ${name}`} onClick={() => remove(name)}>
            {name} = {shown(value)} ×
          </button>
        ))}
      </div>
      <Loaded state={known}>
        {({ items }) =>
          recipes
            .flatMap((used) => items.filter(({ name }) => name === used))
            .map(({ name, summary, parameters: schema }) => (
              <details key={name} class="entry">
                <summary>
                  <strong>{name}</strong> <span class="muted">{summary}</span>
                </summary>
                <SchemaForm
                  fields={fieldsOf(schema)}
                  prefix={`${name}.`}
                  values={parameters}
                  onChange={(values) => onChange({ ...draft, parameters: values })}
                />
              </details>
            ))
        }
      </Loaded>
      <details class="entry">
        <summary>
          <strong>Instrument and catalog</strong>
        </summary>
        <SchemaForm
          fields={instrumentFields(profiles.data?.items)}
          values={{ instrument, standalone }}
          onChange={(values) =>
            onChange({ ...draft, instrument: values.instrument, standalone: values.standalone as boolean | undefined })
          }
        />
      </details>
    </Section>
  );
}
