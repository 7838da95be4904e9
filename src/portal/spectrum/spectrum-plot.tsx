import type { VNode } from 'preact';
import { useCallback, useMemo, useState } from 'preact/hooks';
import type { LineFit } from '../../spectro/tools/fit-line.js';
import { nearestIndex, Plot, type PlotCanvas, type PlotProps, type PlotSeries, type Span } from '../plot/index.js';
import {
  axisPower,
  type CurveOptions,
  drawMasked,
  powerText,
  signalWindow,
  spectrumCurves,
  unitText,
} from './curves.js';
import { isDensity, type LoadedSpectrum } from './load-spectrum.js';
import { drawMarkers, type Marker } from './markers.js';
import { flagWords, short, withError } from './read-out.js';
import './viewers.css';

interface SpectrumPlotProps extends Pick<PlotProps, 'window' | 'onWindow' | 'onSelect' | 'height'> {
  /** The main one first. */
  spectra: readonly LoadedSpectrum[];
  options: CurveOptions;
  /** In place of the files' names. */
  labels?: readonly string[];
  markers?: readonly Marker[];
  fit?: LineFit;
}

function rowText({ spectrum: { wave, flux, error, sky, quality } }: LoadedSpectrum, at: number, scale: number): string {
  const i = nearestIndex(wave, at);
  const value = withError({ value: flux[i] * scale, error: error[i] * scale });
  const snr = error[i] > 0 ? [`S/N ${(flux[i] / error[i]).toFixed(1)}`] : [];
  return [`${wave[i].toFixed(2)} Å`, value, ...snr, `sky ${short(sky[i] * scale)}`, ...flagWords(quality[i])].join(
    '  ·  ',
  );
}

function fitCurves({ curve: { wave, model, continuum } }: LineFit): PlotSeries[] {
  return [
    { label: 'Fit', x: wave, y: model, color: '--text', width: 1.5, unscaled: true },
    { label: '', x: wave, y: continuum, color: '--text', dash: [4, 4], unscaled: true },
  ];
}

export function SpectrumPlot({ spectra, options, labels, markers, fit, ...plot }: SpectrumPlotProps): VNode {
  const [main] = spectra;
  const [cursor, setCursor] = useState<number>();
  const power = useMemo(() => axisPower(main), [main]);
  const scale = 10 ** -power;
  const curves = useMemo(() => spectrumCurves(spectra, options, scale), [spectra, ...Object.values(options)]);
  const series = useMemo(
    () => [
      ...(fit ? fitCurves(fit) : []),
      ...curves.map((curve, k) => ({ color: `--series-${(k % 6) + 1}`, ...curve, label: labels?.[k] ?? curve.label })),
    ],
    [curves, fit],
  );
  const fitY = useCallback(
    (x: Span): Span | undefined => {
      const spans = curves.flatMap((curve, k) => {
        const own = spectra.at(k);
        const perRow =
          own?.unit === main.unit && !(options.matched && k > 0) ? own.spectrum.error : main.spectrum.error;
        const span = curve.unscaled ? undefined : signalWindow(curve, perRow, scale / Math.sqrt(options.smoothing), x);
        return span ? [span] : [];
      });
      return spans.length > 0
        ? [Math.min(...spans.map(([low]) => low)), Math.max(...spans.map(([, high]) => high))]
        : undefined;
    },
    [curves],
  );
  const draw = useCallback(
    (canvas: PlotCanvas) => {
      if (options.masked) drawMasked(canvas, main);
      if (markers) drawMarkers(canvas, markers);
    },
    [main, options.masked, markers],
  );
  return (
    <>
      <Plot
        {...plot}
        label={`Spectrum ${main.product.name}`}
        xLabel={`Wavelength (Å, ${main.medium}, ${main.frame})`}
        yLabel={`${isDensity(main) ? 'Flux' : 'Counts'} (${powerText(power)}${unitText(main.unit)})`}
        series={series}
        fitY={fitY}
        draw={draw}
        onCursor={(point) => setCursor(point?.x)}
      />
      <p class="read-out">
        {cursor === undefined ? (
          <span class="muted">
            Wheel, pinch or + and − to zoom. Drag or arrows to pan. Double click or Home for all.
          </span>
        ) : (
          rowText(main, cursor, scale)
        )}
      </p>
    </>
  );
}
