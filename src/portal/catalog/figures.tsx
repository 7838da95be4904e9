import type { VNode } from 'preact';
import { client, dataOf } from '../api.js';
import { Facts, Section, useLoad } from '../ui/index.js';

interface FiguresProps {
  recipe: string;
  quality?: object;
  parameters: object;
  explicit: readonly string[];
}

/** The quality figures and the parameters of a job or product, side by side. */
export function Figures({ recipe, quality = {}, parameters, explicit }: FiguresProps): VNode {
  const { data } = useLoad((signal) => dataOf(client.GET('/v1/recipes', { signal })), []);
  const meanings = data?.items.find(({ name }) => name === recipe)?.quality;
  return (
    <div class="columns">
      <Section title="Quality">
        <Facts values={quality} meanings={meanings} />
      </Section>
      <Section title="Parameters">
        <Facts values={parameters} meanings={Object.fromEntries(explicit.map((name) => [name, '(set)']))} />
      </Section>
    </div>
  );
}
