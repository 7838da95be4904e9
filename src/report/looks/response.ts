import { findColumn, type Hdu, numericColumn } from '../../formats/index.js';
import { extensionNamed } from '../../recipes/products/product-file.js';
import { efficiencyOf } from '../../spectro/flux/response.js';
import type { Canvas } from '../draw/canvas.js';
import { INK } from '../draw/palette.js';
import { createFigure, Panel, rangeOf } from '../draw/panel.js';

const HEIGHT = 220;

interface Curve {
  wave: Float64Array;
  value: Float64Array;
}

function curvePanel(curves: readonly Curve[], title: string, label: string, key?: Record<string, number>): Panel {
  const x = {
    range: rangeOf(
      curves.flatMap(({ wave }) => rangeOf(wave, 0)),
      0.01,
    ),
    label: 'Wavelength (Angstrom)',
  };
  const highest = Math.max(...curves.map(({ value }) => rangeOf(value, 0)[1]));
  return new Panel(createFigure(HEIGHT, title, key), 0, HEIGHT, x, { range: [0, 1.12 * highest], label });
}

function curvesOf(hdus: readonly Hdu[], column: string): Curve[] {
  const tables = hdus.flatMap((hdu) => (hdu.type === 'table' ? hdu.readTable() : []));
  return tables
    .filter((table) => findColumn(table, column))
    .map((table) => ({ wave: numericColumn(table, 'WAVE'), value: numericColumn(table, column) }));
}

/** The fit and the standards' bins, as efficiency where the mirror's area is known. */
export function drawResponse(hdus: readonly Hdu[], title: string): Canvas | undefined {
  // An echelle's merged spectrum has no efficiency.
  const orders = hdus.filter(({ name, header }) => name?.startsWith('RESPONSE') && header.number('SLITID') !== 0);
  if (orders.length === 0) return undefined;
  const [areas, efficiencies] = ['EFFECTIVE_AREA', 'EFFICIENCY'].map((column) => curvesOf(orders, column));
  const known = efficiencies[0].value.findIndex((value) => value > 0);
  const [curves, mirror, label] =
    known < 0
      ? [areas, 1, 'Effective area (cm2)']
      : [efficiencies, areas[0].value[known] / efficiencies[0].value[known], 'Efficiency (electron / photon)'];
  const panel = curvePanel(curves, title, label, { fit: INK.data, standard: INK.faint, 'left out': INK.error });
  const points = extensionNamed(hdus, 'POINTS', 'table').readTable();
  const [waves, measured, used] = ['WAVE', 'MEASURED', 'USED'].map((name) => numericColumn(points, name));
  waves.forEach((at, i) => panel.dot(at, efficiencyOf(measured[i], at, mirror), used[i] ? INK.faint : INK.error));
  for (const { wave, value } of curves) panel.line(wave, value, INK.data);
  return panel.canvas;
}

/** ESO's table of efficiency and response. */
export function drawSpecphot(hdus: readonly Hdu[], title: string): Canvas | undefined {
  const curves = curvesOf(hdus, 'EFFICIENCY').slice(-1);
  if (curves.length === 0) return undefined;
  const panel = curvePanel(curves, title, 'Efficiency (electron / photon)');
  panel.line(curves[0].wave, curves[0].value, INK.data);
  return panel.canvas;
}

/** An echelle's efficiency table: each order's fit over what its pixels measure. */
export function drawEfficiency(hdus: readonly Hdu[], title: string): Canvas {
  const table = extensionNamed(hdus, 'EFFICIENCY', 'table').readTable();
  const [wave, order, measured, fit, area] = ['Wave', 'Order', 'Measured', 'Eff', 'EffArea'].map((name) =>
    numericColumn(table, name),
  );
  const isShare = fit.some((value) => value > 0);
  const curves = [...new Set(order)].map((number) => {
    const rows = [order.indexOf(number), order.lastIndexOf(number) + 1];
    return {
      wave: wave.subarray(...rows),
      value: (isShare ? fit : area).subarray(...rows),
      pixels: measured.subarray(...rows),
    };
  });
  const label = isShare ? 'Efficiency (electron / photon)' : 'Effective area (cm2)';
  const panel = curvePanel(curves, title, label, isShare ? { fit: INK.data, standard: INK.faint } : undefined);
  if (isShare) for (const curve of curves) panel.line(curve.wave, curve.pixels, INK.faint);
  for (const curve of curves) panel.line(curve.wave, curve.value, INK.data);
  return panel.canvas;
}
