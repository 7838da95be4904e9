import type { Hdu } from '../../formats/index.js';
import { samplePolynomial } from '../../numeric/polynomial.js';
import { readTraceWaveTable } from '../../recipes/products/trace-wave-file.js';
import type { Canvas } from '../draw/canvas.js';
import { INK } from '../draw/palette.js';
import { createFigure, Panel } from '../draw/panel.js';

const HEIGHT = 560;

/** Each trace's centre and edges, with the detectors side by side. */
export function drawTraces(hdus: readonly Hdu[], title: string): Canvas | undefined {
  const detectors = hdus.flatMap((hdu) => {
    if (hdu.type !== 'table') return [];
    const size = ['IMWIDTH', 'IMHEIGHT'].map((key) => hdu.header.number(key) ?? 2048);
    const [along, across] = hdu.header.number('DISPAXIS') === 2 ? size.reverse() : size;
    return { along, across, traces: readTraceWaveTable(hdu.readTable()) };
  });
  if (detectors.length === 0) return undefined;
  const top = Math.max(...detectors.map(({ across }) => across));
  const panel = new Panel(
    createFigure(HEIGHT, title, { centre: INK.data, edges: INK.faint }),
    0,
    HEIGHT,
    { range: [1, detectors.reduce((total, { along }) => total + along, 0)], label: 'Along the orders (pixel)' },
    { range: [1, top], label: 'Across the orders (pixel)' },
  );
  let first = 1;
  for (const { along, traces } of detectors) {
    const x = Float64Array.from({ length: along }, (_, k) => first + k);
    for (const { lower, upper, all } of traces) {
      for (const curve of [lower, upper, all]) {
        const y = samplePolynomial(curve, along, 1).map((value) => (value >= 1 && value <= top ? value : NaN));
        panel.line(x, y, curve === all ? INK.data : INK.faint);
      }
    }
    first += along;
  }
  return panel.canvas;
}
