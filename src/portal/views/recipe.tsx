import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { client, dataOf, type Schemas } from '../api.js';
import { type ChosenInput, InputPicker } from '../forms/input-picker.js';
import { fieldsOf, SchemaForm } from '../forms/schema-form.js';
import { givenParameters } from '../rerun.js';
import { navigate } from '../router.js';
import type { ViewProps } from '../routes.js';
import { ErrorNote, Loaded, Page, Section, useAction, useLoad } from '../ui/index.js';

/** `earlier` fills the form. */
function RecipeForm({ recipe, earlier }: { recipe: Schemas['Recipe']; earlier?: Schemas['Job'] }): VNode {
  const [inputs, setInputs] = useState<ChosenInput[]>(earlier?.inputs ?? []);
  const [parameters, setParameters] = useState(earlier ? givenParameters(earlier) : {});
  const { busy, error, run } = useAction();
  async function submit(): Promise<void> {
    const body = {
      recipe: recipe.name,
      inputs: inputs.map(({ id, tag, overrides }) => ({ id, tag, overrides })),
      parameters,
      instrument: earlier?.profile as never,
    };
    navigate(`/jobs/${(await dataOf(client.POST('/v1/jobs', { body }))).id}`);
  }
  return (
    <Page
      title={recipe.name}
      subtitle={recipe.summary}
      actions={
        <button class="primary" aria-busy={busy} onClick={() => run(submit)}>
          Run
        </button>
      }
    >
      <ErrorNote error={error} />
      <div class="columns">
        <Section title="Inputs">
          {recipe.inputs.map((wanted) => (
            <InputPicker key={wanted.tag} wanted={wanted} inputs={inputs} onChange={setInputs} />
          ))}
        </Section>
        <Section title="Parameters">
          <SchemaForm fields={fieldsOf(recipe.parameters)} values={parameters} onChange={setParameters} />
        </Section>
      </div>
      <details class="panel">
        <summary>
          <strong>Help</strong>
        </summary>
        <pre class="help">{recipe.help}</pre>
      </details>
    </Page>
  );
}

export function RecipeView({ params: { name }, query }: ViewProps): VNode {
  const id = query.get('job');
  const state = useLoad(
    (signal) =>
      Promise.all([
        dataOf(client.GET('/v1/recipes/{name}', { params: { path: { name } }, signal })),
        id ? dataOf(client.GET('/v1/jobs/{id}', { params: { path: { id } }, signal })) : undefined,
      ]),
    [name, id],
  );
  return <Loaded state={state}>{([recipe, job]) => <RecipeForm key={job?.id} recipe={recipe} earlier={job} />}</Loaded>;
}
