import { type Hdu, type ImageHdu, numericColumn } from '../../formats/index.js';
import { imageHdus } from '../../instruments/frame-headers.js';
import { evaluatePolynomial } from '../../numeric/polynomial.js';
import { clamp } from '../../numeric/statistics.js';
import { extensionNamed } from '../../recipes/products/product-file.js';
import { readSlits } from '../../recipes/products/slit-table.js';
import type { Canvas } from '../draw/canvas.js';
import { INK, WHITE } from '../draw/palette.js';
import { createFigure, MARGIN, Panel, PLOT_WIDTH, WIDTH } from '../draw/panel.js';
import { displayRange, paintGreys, shrink } from '../draw/shrink.js';

const LEAST_HEIGHT = 160;
/** A mask's many slits need more rows than a long slit or a master. */
const MOST_HEIGHT = { plain: 220, mask: 720 };
/** Overlays are dashed, so that what they mark can be seen. */
const DASH = { every: 12, length: 4 };

function imagePanel(
  hdu: ImageHdu,
  title: string,
  { less, key, most = MOST_HEIGHT.plain }: { less?: ImageHdu; key?: Record<string, number>; most?: number } = {},
): Panel {
  const [columns, rows] = hdu.shape;
  const height = clamp(Math.round((PLOT_WIDTH * rows) / columns), LEAST_HEIGHT, most);
  const canvas = createFigure(height, title, key);
  const axis = (size: number, name: string) => ({ range: [-0.5, size - 0.5] as const, label: `${name} (pixel)` });
  const panel = new Panel(canvas, 0, height, axis(columns, 'x'), axis(rows, 'y'));
  const small = shrink(hdu, PLOT_WIDTH, height, less);
  const range = displayRange(small);
  paintGreys(canvas, MARGIN.top * WIDTH + MARGIN.left, small, range);

  const [low, high] = range.map((value) => String(Number(value.toPrecision(4))));
  const [left, top] = [WIDTH - 170, canvas.height - 17];
  canvas.text(low, left - 4, top, 1);
  canvas.box(left - 1, top - 1, WHITE + 3, 11, INK.axis);
  for (let grey = 0; grey <= WHITE; grey++) canvas.box(left + grey, top, 1, 9, grey);
  canvas.text(`${high} ${hdu.header.string('BUNIT') ?? ''}`, left + WHITE + 7, top);
  return panel;
}

export function drawImage(hdus: readonly Hdu[], title: string): Canvas | undefined {
  const [first] = imageHdus(hdus);
  // A rectified image holds the slits one above the other.
  const most = first?.header.string('CTYPE1') === 'LINEAR' ? MOST_HEIGHT.mask : MOST_HEIGHT.plain;
  return first && imagePanel(first, title, { most }).canvas;
}

/** The frame less its sky, with the edges of the slits and the traces of the objects. */
export function drawFrame(hdus: readonly Hdu[], title: string): Canvas {
  const [science, sky] = ['SCI', 'SKY'].map((name) => extensionNamed(hdus, name, 'image'));
  const [slits, traces] = ['SLITS', 'TRACES'].map((name) => extensionNamed(hdus, name, 'table').readTable());
  const panel = imagePanel(science, `${title}, less the sky`, {
    less: sky,
    key: { trace: INK.trace, 'slit edge': INK.edge },
    most: slits.rows > 1 ? MOST_HEIGHT.mask : MOST_HEIGHT.plain,
  });
  const step = (DASH.every * science.shape[0]) / PLOT_WIDTH;
  const dashes = (start: number, end: number, yAt: (x: number) => number, ink: number) => {
    for (let x = start; x < end - step / 2; x += step)
      panel.canvas.box(panel.column(x), panel.row(yAt(Math.round(x))), DASH.length, 1, ink);
  };
  for (const { start, end, lower, upper } of readSlits(slits))
    for (const edge of [lower, upper]) dashes(start, end, (x) => evaluatePolynomial(edge, x), INK.edge);
  const places = numericColumn(traces, 'Y');
  const width = places.length / traces.rows;
  for (let row = 0; row < traces.rows; row++) dashes(0, width, (x) => places[row * width + x], INK.trace);
  return panel.canvas;
}
