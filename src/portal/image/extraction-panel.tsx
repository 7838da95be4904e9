import type { VNode } from 'preact';
import { setQuery } from '../plot/address.js';
import { ErrorNote, useAction } from '../ui/index.js';
import { calibrateAlike, extractAgain } from './extract-again.js';
import { type OpenImage } from './open-image.js';
import { type Editing } from './picture-plot.js';
import { nextRegion, RegionTable } from './region-editor.js';
import { changedParameters, type Region, type RegionParameters, regionsOf } from './regions.js';

/** How far from a trace the recipe takes light unless it is told, in FWHM. */
const REACH = { optimal: 3, aperture: 1.6 };

export function extractedRegions({ job, geometry }: OpenImage): Region[] {
  if (job?.recipe !== 'extract') return [];
  const parameters = job.parameters as unknown as RegionParameters & { method: keyof typeof REACH; radius?: number };
  const found = geometry.traces.map(({ position, fwhm }) => ({
    position,
    radius: parameters.radius ?? REACH[parameters.method] * fwhm,
  }));
  return regionsOf(parameters, found);
}

interface ExtractionProps {
  image: OpenImage;
  original: readonly Region[];
  editing: Editing;
  change(regions: readonly Region[]): void;
  draw(kind?: Region['kind']): void;
}

export function Extraction({
  image: { job, geometry },
  original,
  editing: { regions, drawing },
  change,
  draw,
}: ExtractionProps): VNode {
  const { busy, error, run } = useAction();
  const changes = changedParameters(original, regions);
  const changed = Object.keys(changes).length > 0;
  const extract = async () => {
    if (!job) return;
    const path = location.pathname;
    const again = await extractAgain(job, changes);
    // The counts are shown even if their calibration fails.
    await calibrateAlike(job, again).finally(() => path === location.pathname && setQuery({ again: again.id }));
  };
  const tools = (kind: Region['kind'], name: string) => (
    <div class="segments">
      <button class="small" onClick={() => change([...regions, nextRegion(kind, regions, geometry)])}>
        Add {name}
      </button>
      <button
        class="small"
        aria-label={`Draw ${name}`}
        aria-pressed={drawing === kind}
        onClick={() => draw(drawing === kind ? undefined : kind)}
      >
        Draw
      </button>
    </div>
  );
  return (
    <section class="panel stack">
      <h2>Apertures and sky</h2>
      <RegionTable regions={regions} change={change} />
      <div class="controls">
        {tools('aperture', 'an aperture')}
        {tools('sky', 'a sky window')}
      </div>
      <p class="muted">
        {drawing
          ? 'Drag along the slit, on the image or on the profile.'
          : 'Drag a region to move it, or an edge to resize it. A traced object settles on the nearest peak; a fixed aperture stays where it is put. With no sky window, the sky is chosen for you.'}
      </p>
      <div class="row">
        <button class="primary" disabled={!changed} aria-busy={busy} onClick={() => run(extract)}>
          Extract again
        </button>
        <button disabled={!changed} onClick={() => change(original)}>
          Undo changes
        </button>
      </div>
      <ErrorNote error={error} />
    </section>
  );
}
