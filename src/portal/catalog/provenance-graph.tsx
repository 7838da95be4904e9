import type { VNode } from 'preact';
import type { ProvenanceNode } from './provenance.js';

const BOX = { width: 190, height: 44 };
const PITCH = { x: 218, y: 58 };
const LETTERS = 23;
/** A long chain shrinks this far to fit, and then scrolls. */
const LEAST_SCALE = 0.68;

const clipped = (text: string) => (text.length > LETTERS ? `${text.slice(0, 9)}…${text.slice(10 - LETTERS)}` : text);

/** Sources on the left, the product on the right. Made products descend in steps, so that no line runs behind one. */
function place(nodes: ProvenanceNode[]): Map<string, { x: number; y: number }> {
  const deepest = Math.max(...nodes.map(({ depth }) => depth));
  const places = new Map<string, { x: number; y: number }>();
  let row = 0;
  for (let depth = deepest; depth >= 0; depth--) {
    const column = nodes
      .filter((node) => node.depth === depth)
      .sort((a, b) => Number(a.tone === 'raw') - Number(b.tone === 'raw'));
    for (const [index, { id }] of column.entries())
      places.set(id, { x: 2 + (deepest - depth) * PITCH.x, y: 2 + (row + index) * PITCH.y });
    row += column.filter(({ tone }) => tone !== 'raw').length;
  }
  return places;
}

export function ProvenanceGraph({ nodes }: { nodes: ProvenanceNode[] }): VNode {
  const places = place(nodes);
  const at = (id: string) => places.get(id) ?? { x: 0, y: 0 };
  function edge(source: string, target: string): string {
    const [from, to] = [at(source), at(target)];
    const [y0, y1, bend] = [from.y + BOX.height / 2, to.y + BOX.height / 2, to.x - (PITCH.x - BOX.width) / 2];
    return `M${from.x + BOX.width} ${y0}H${to.x - PITCH.x + BOX.width}C${bend} ${y0} ${bend} ${y1} ${to.x} ${y1}m-6 -4l6 4l-6 4`;
  }
  const width = Math.max(...[...places.values()].map(({ x }) => x)) + BOX.width + 2;
  const height = Math.max(...[...places.values()].map(({ y }) => y)) + BOX.height + 2;
  return (
    <div class="scroll">
      <svg
        class="provenance"
        viewBox={`0 0 ${width} ${height}`}
        style={{ maxWidth: width, minWidth: LEAST_SCALE * width }}
        role="group"
        aria-label="What it was made from"
      >
        {nodes.flatMap(({ id, sources }) => sources.map((source) => <path d={edge(source, id)} />))}
        {nodes.map(({ id, title, about, href, tone }) => (
          <a href={href} class={tone}>
            <g transform={`translate(${at(id).x} ${at(id).y})`}>
              <title>{title}</title>
              <rect {...BOX} rx="6" />
              <text x="10" y="18">
                {clipped(title)}
              </text>
              <text x="10" y="35" class="about">
                {about}
              </text>
            </g>
          </a>
        ))}
      </svg>
    </div>
  );
}
