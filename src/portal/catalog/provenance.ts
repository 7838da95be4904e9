import { groupBy } from '../../numeric/group-by.js';
import { client, dataOf, type Schemas } from '../api.js';
import { counted } from '../words.js';

export interface ProvenanceNode {
  id: string;
  title: string;
  about: string;
  href: string;
  /** A verdict, or `raw`. */
  tone: string;
  sources: string[];
  /** The longest way from it to the product. */
  depth: number;
}

/** The raw frames that one job took under one tag make one node. */
function rawNode(frames: Schemas['Input'][], jobId: string): ProvenanceNode {
  const [{ id, name, tag }] = frames;
  const shared = {
    id: frames.map((frame) => frame.id).join(),
    about: `raw ${tag}`,
    tone: 'raw',
    sources: [],
    depth: 0,
  };
  if (frames.length === 1) return { ...shared, title: name, href: `/frames/${id}` };
  return { ...shared, title: counted(frames.length, 'frame'), href: `/jobs/${jobId}` };
}

/** A product and all that it came from, each once. */
export async function traceProvenance(rootId: string, signal: AbortSignal): Promise<ProvenanceNode[]> {
  const nodes = new Map<string, ProvenanceNode>();
  const asked = new Set<string>();
  async function visit(id: string): Promise<void> {
    if (asked.has(id)) return;
    asked.add(id);
    const { name, verdict, jobId, provenance } = await dataOf(
      client.GET('/v1/products/{id}', { params: { path: { id } }, signal }),
    );
    const ofType = (wanted: string) => provenance.inputs.filter(({ type }) => type === wanted);
    const raw = groupBy(ofType('frame'), ({ tag }) => tag).map(([, frames]) => rawNode(frames, jobId));
    const sources = [...raw, ...ofType('product')].map((source) => source.id);
    for (const node of raw) nodes.set(node.id, node);
    nodes.set(id, {
      id,
      title: name,
      about: `${provenance.recipe} · ${verdict}`,
      href: `/products/${id}`,
      tone: verdict,
      sources,
      depth: 0,
    });
    await Promise.all(ofType('product').map((input) => visit(input.id)));
  }
  await visit(rootId);

  // Walking from the product gives an order that does not depend on which answer came first.
  const ordered = new Set<ProvenanceNode>();
  function descend(node: ProvenanceNode | undefined, depth: number): void {
    if (!node || (ordered.has(node) && node.depth >= depth)) return;
    ordered.add(Object.assign(node, { depth }));
    for (const source of node.sources) descend(nodes.get(source), depth + 1);
  }
  descend(nodes.get(rootId), 0);
  return [...ordered];
}
