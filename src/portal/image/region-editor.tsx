import type { VNode } from 'preact';
import { useCallback, useMemo } from 'preact/hooks';
import { median } from '../../numeric/statistics.js';
import { Plot, type PlotCanvas } from '../plot/index.js';
import { type Geometry, positionAt, slitProfiles } from './geometry.js';
import type { Picture } from './open-image.js';
import { dragRegion, type Editing } from './picture-plot.js';
import { middleOf, type Region, regionAround, rounded } from './regions.js';
import { middleColumn, slitCentreAt } from '../../spectro/slits/slit.js';

const KIND_NAMES: Record<Region['kind'], string> = {
  trace: 'Traced object',
  aperture: 'Fixed aperture',
  sky: 'Sky window',
};

export function ProfilePlot({
  picture,
  geometry,
  editing,
}: {
  picture: Picture;
  geometry: Geometry;
  editing: Editing;
}): VNode {
  const series = useMemo(() => slitProfiles(picture, geometry), [picture, geometry]);
  const draw = useCallback(
    ({ context, toX, height, color }: PlotCanvas) => {
      editing.regions.forEach(({ kind, low, high }, index) => {
        context.fillStyle = color(kind === 'sky' ? '--series-1' : '--good');
        context.globalAlpha = 0.18;
        context.fillRect(toX(low), 0, toX(high) - toX(low), height);
        context.globalAlpha = 1;
        context.fillText(String(index + 1), toX(low) + 2, 12);
      });
    },
    [editing.regions],
  );
  return (
    <Plot
      label="Light along the slit"
      xLabel="Position along the slit (raw pixel)"
      yLabel={`Median at mid-spectrum${picture.unit ? ` (${picture.unit})` : ''}`}
      series={series}
      legend={false}
      height={190}
      draw={draw}
      onGrab={(point, perPixel) => dragRegion(editing, point, 5 * perPixel.x, ({ x }) => x)}
    />
  );
}

/** A new region in the middle of the first slit, or beside the last one that is there. */
export function nextRegion(kind: Region['kind'], regions: readonly Region[], geometry: Geometry): Region {
  const [slit] = geometry.slits;
  const radius = Math.ceil(1.6 * median(geometry.traces.map(({ fwhm }) => fwhm))) || 5;
  const x = middleColumn(slit);
  const last = regions.at(-1);
  return regionAround(
    kind,
    Math.round(last ? last.high + radius + 2 : positionAt(geometry, x, slitCentreAt(slit, x) + geometry.offset)),
    radius,
  );
}

function NumberField({ label, value, onValue }: { label: string; value: number; onValue(value: number): void }): VNode {
  return (
    <input
      type="number"
      step="any"
      aria-label={label}
      value={rounded(value)}
      onChange={({ currentTarget: { valueAsNumber } }) =>
        onValue(Number.isFinite(valueAsNumber) ? valueAsNumber : value)
      }
    />
  );
}

export function RegionTable({
  regions,
  change,
}: {
  regions: readonly Region[];
  change(regions: Region[]): void;
}): VNode {
  if (regions.length === 0) return <p class="muted">No aperture. Add one, or the recipe searches for objects.</p>;
  return (
    <div class="scroll regions">
      <table>
        <thead>
          <tr>
            <th>No.</th>
            <th>Kind</th>
            <th>Centre (px)</th>
            <th>Width (px)</th>
            <th>
              <span class="unseen">Remove</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {regions.map((region, index) => {
            const [number, middle, width] = [index + 1, middleOf(region), region.high - region.low];
            const set = (changed: Region) => change(regions.with(index, changed));
            return (
              <tr key={index}>
                <td>{number}</td>
                <td>
                  <select
                    aria-label={`Kind of ${number}`}
                    value={region.kind}
                    onChange={({ currentTarget }) => set({ ...region, kind: currentTarget.value as Region['kind'] })}
                  >
                    {Object.entries(KIND_NAMES).map(([kind, name]) => (
                      <option value={kind}>{name}</option>
                    ))}
                  </select>
                </td>
                <td>
                  <NumberField
                    label={`Centre of ${number}`}
                    value={middle}
                    onValue={(at) => set(regionAround(region.kind, at, width / 2))}
                  />
                </td>
                <td>
                  {region.kind === 'trace' ? (
                    <span class="muted">automatic</span>
                  ) : (
                    <NumberField
                      label={`Width of ${number}`}
                      value={width}
                      onValue={(size) => set(regionAround(region.kind, middle, Math.max(1, size) / 2))}
                    />
                  )}
                </td>
                <td>
                  <button
                    class="quiet small"
                    aria-label={`Remove ${number}`}
                    onClick={() => change(regions.toSpliced(index, 1))}
                  >
                    ✕
                  </button>
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
