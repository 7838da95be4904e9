import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { median, quantile } from '../../numeric/statistics.js';
import { artificialSpectrum, LOCATE_DEFAULTS } from '../../spectro/wavelength/locate/index.js';
import { Plot, type PlotCanvas, type PlotSeries, type PlotWindow } from '../plot/index.js';
import { DISPLAYS, type Desk } from './desk.js';
import type { Locator } from './locator.js';
import type { Point } from './window-keys.js';

const LABEL_GAP = 13;

/** Strengths compare only within a species, so each is scaled to its located lines, or else to the tallest peak. */
function predictedHeights({ location: { predicted, located } }: Locator, top: number): number[] {
  const strongest = Math.max(...predicted.map(({ strength }) => strength));
  const used = located.filter(({ status, strength }) => status === 'used' && strength > 0);
  const scales = new Map(
    [...new Set(used.map(({ species }) => species))].map((species) => [
      species,
      median(used.flatMap((line) => (line.species === species ? line.height / line.strength : []))),
    ]),
  );
  const unknown = used.length > 0 ? 0.1 * Math.min(...scales.values()) : top / strongest;
  return predicted.map(({ species, strength }) => Math.min(top, strength * (scales.get(species) ?? unknown)));
}

function spectraOf(locator: Locator): Record<'observed' | 'predicted' | 'located', PlotSeries> {
  const { spectrum, location, settings } = locator;
  const { flux, start } = spectrum;
  const x = Float64Array.from(flux, (_, i) => start + i);
  const floor = quantile(flux, 0.2);
  const drawn = (lines: { pixel: number; height: number }[]) =>
    artificialSpectrum(
      lines.map(({ pixel, height }) => ({ pixel: pixel - start, height })),
      flux.length,
      settings.sigma ?? LOCATE_DEFAULTS.sigma,
    ).map((value) => (lines.length > 0 ? value + floor : NaN));
  const heights = predictedHeights(locator, quantile(flux, 1) - floor);
  const predicted = location.predicted.map((line, i) => ({ pixel: line.predictedPixel, height: heights[i] }));
  const located = [...new Map(location.located.map((line) => [line.pixel, line])).values()];
  return {
    observed: { label: 'observed', x, y: flux, color: '--series-1', width: 1.5 },
    predicted: { label: 'predicted', x, y: drawn(predicted), color: '--series-2', width: 1, dash: [4, 3] },
    located: { label: 'located', x, y: drawn(located), color: '--series-3', width: 1 },
  };
}

/** Labels the named lines and as many fitted ones as there is room for, and marks the chosen feature. */
function drawMarks({ context, toX, toY, height, color }: PlotCanvas, { locator, feature }: Desk): void {
  const { spectrum, location, settings } = locator;
  const fitted = location.located.filter(({ status }) => status === 'used').sort((a, b) => b.height - a.height);
  const labels = [
    ...(settings.named ?? []).map((line) => ({ ...line, tone: '--series-4' })),
    ...fitted.map((line) => ({ ...line, tone: '--muted' })),
  ];
  const taken: number[] = [];
  for (const { pixel, wavelength, tone } of labels) {
    const at = toX(pixel);
    if (taken.some((other) => Math.abs(other - at) < LABEL_GAP)) continue;
    taken.push(at);
    const peak = toY(spectrum.flux[Math.round(pixel - spectrum.start)]);
    context.save();
    context.translate(at + (peak < 52 ? 14 : 4), Math.min(height, Math.max(46, peak - 6)));
    context.rotate(-Math.PI / 2);
    Object.assign(context, { fillStyle: color(tone), strokeStyle: color('--panel'), lineWidth: 4, lineJoin: 'round' });
    context.strokeText(wavelength.toFixed(1), 0, 0);
    context.fillText(wavelength.toFixed(1), 0, 0);
    context.restore();
  }
  if (feature === undefined) return;
  context.fillStyle = color('--series-4');
  context.fillRect(toX(feature) - 0.75, 0, 1.5, height);
}

function residualsOf({ location: { located } }: Locator): PlotSeries[] {
  const points = (label: string, color: string, statuses: string[]): PlotSeries => {
    const lines = located.filter(({ status }) => statuses.includes(status));
    return {
      label,
      color,
      kind: 'points',
      x: lines.map(({ pixel }) => pixel),
      y: lines.map((line) => line.residualPixels),
    };
  };
  return [points('in the fit', '--series-3', ['used']), points('left out', '--refused', ['rejected', 'removed'])];
}

function drawZero({ context, toY, width, color }: PlotCanvas): void {
  context.fillStyle = color('--muted');
  context.fillRect(0, toY(0), width, 1);
}

export function Plots({
  desk,
  onChange,
  onClick,
}: {
  desk: Desk;
  onChange(): void;
  onClick(point: Point): void;
}): VNode {
  const { locator, display, viewport } = desk;
  const { location, spectrum } = locator;
  const spectra = useMemo(() => spectraOf(locator), [location]);
  const series = useMemo(() => DISPLAYS[display].map((name) => spectra[name]).reverse(), [spectra, display]);
  const residuals = useMemo(() => residualsOf(locator), [location]);
  const x = viewport.x ?? ([spectrum.start, spectrum.start + spectrum.flux.length - 1] as const);
  const move = (window: PlotWindow) => {
    desk.viewport = { ...viewport, ...window };
    onChange();
  };
  return (
    <div class="panel">
      <Plot
        label="The arc, with its predicted and located lines"
        yLabel="Counts"
        xLabel={location.solution ? undefined : 'Pixel'}
        height="clamp(220px, 38vh, 480px)"
        series={series}
        window={{ x, y: viewport.y }}
        flipX={viewport.flipX}
        flipY={viewport.flipY}
        draw={(canvas) => {
          desk.shown = { x: canvas.x, y: canvas.y };
          drawMarks(canvas, desk);
        }}
        onWindow={(window) => move({ x: window.x, y: window.y })}
        onCursor={(point) => (desk.cursor = point ?? desk.cursor)}
        onClick={onClick}
      />
      {location.solution && (
        <Plot
          label="Residuals of the fit"
          yLabel="Residual (pixel)"
          xLabel="Pixel"
          height={120}
          series={residuals}
          window={{ x }}
          flipX={viewport.flipX}
          draw={drawZero}
          onWindow={(window) => move({ x: window.x })}
          onCursor={(point) => (desk.cursor = { ...desk.cursor, x: point?.x ?? desk.cursor.x })}
          onClick={(point) => onClick({ ...desk.cursor, x: point.x })}
        />
      )}
    </div>
  );
}
