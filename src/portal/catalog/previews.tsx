import type { VNode } from 'preact';
import { client, dataOf, useObjectUrl } from '../api.js';
import { useLoad } from '../ui/index.js';
import { useOnScreen } from '../ui/on-screen.js';

/** A frame of unknown kind may be a table, which has no picture. */
async function hasPicture(id: string, kind: string, signal: AbortSignal): Promise<boolean> {
  if (kind !== 'unknown') return true;
  const { summary } = await dataOf(client.GET('/v1/frames/{id}', { params: { path: { id } }, signal }));
  return 'pixels' in summary;
}

export function Thumbnail({ id, name, kind }: { id: string; name: string; kind: string }): VNode {
  const [link, seen] = useOnScreen<HTMLAnchorElement>();
  const { data: wanted } = useLoad(async (signal) => seen && hasPicture(id, kind, signal), [id, seen]);
  const url = useObjectUrl(wanted ? `/v1/frames/${id}/thumbnail` : undefined);
  return (
    <a ref={link} class="thumbnail" href={`/image/${id}`} aria-label={`View ${name}`}>
      {url && <img src={url} alt="" />}
    </a>
  );
}

const [WIDTH, HEIGHT] = [240, 40];

function outline(flux: readonly (number | null)[]): string {
  const values = flux.filter((value) => value !== null);
  const [low, high] = [Math.min(0, ...values), Math.max(...values)];
  const point = (value: number, index: number) =>
    `${((WIDTH * index) / flux.length).toFixed(1)} ${(2 + ((HEIGHT - 4) * (high - value)) / (high - low || 1)).toFixed(1)}`;
  return flux
    .map((value, index) =>
      value === null ? '' : `${(flux[index - 1] ?? null) === null ? 'M' : 'L'}${point(value, index)}`,
    )
    .join('');
}

export function Sparkline({ id, name }: { id: string; name: string }): VNode {
  const [link, seen] = useOnScreen<HTMLAnchorElement>();
  const { data, error } = useLoad(
    async (signal) => seen && dataOf(client.GET('/v1/products/{id}/sparkline', { params: { path: { id } }, signal })),
    [id, seen],
  );
  const path = data ? outline(data.flux) : '';
  return (
    <a ref={link} class="sparkline" href={`/spectrum/${id}`} aria-label={`View ${name}`}>
      {error !== undefined && 'No preview'}
      {data && !path && 'No usable pixels'}
      {data && path && (
        <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} preserveAspectRatio="none" aria-hidden="true">
          <title>{`${data.wave[0]?.toFixed(0)} to ${data.wave.at(-1)?.toFixed(0)} Å`}</title>
          <path d={path} />
        </svg>
      )}
    </a>
  );
}
