import { Header, tableOf, type HduToWrite } from '../../formats/index.js';
import { completeTraces } from '../../spectro/echelle/trace/complete-traces.js';
import { traceFrame } from '../../spectro/echelle/trace/trace-frame.js';
import { readTraceSetup, traceWaveTable } from '../products/trace-wave-file.js';
import { type DetectorImage } from './load-detectors.js';

export type Traced = ReturnType<typeof traceFrame>;

export function tableHdu({ image, hdu, name, primary, header: own }: DetectorImage, traced?: Traced): HduToWrite {
  const header = new Header();
  header.set('PIXFRAME', hdu === undefined ? 'joined amplifiers' : 'input image', 'whose pixels, counted from 1');
  header.set('SRCHDU', hdu, 'the HDU that was traced; 0 is the primary');
  header.set('IMWIDTH', image.width).set('IMHEIGHT', image.height);
  if (!traced) return { name: name ?? 'TRACE_WAVE', header, table: traceWaveTable([]) };

  const { orders, settings, axis } = traced;
  header.set(
    'DISPAXIS',
    axis === 'x' ? 1 : 2,
    axis === 'x' ? 'polynomials give y against x' : 'polynomials give x against y',
  );
  header.set('SMOOTH_X', settings.smoothX).set('SMOOTH_Y', settings.smoothY).set('THRESH', settings.threshold);
  header.set('OPENING', settings.opening).set('DEGREE', settings.degree).set('MINCLUST', settings.minCluster);
  const setup = readTraceSetup(primary, own, axis === 'x' ? image.width : image.height);
  const table = tableOf([
    ...traceWaveTable(completeTraces(orders, setup)).columns,
    {
      name: 'Measured',
      width: 2,
      values: Int32Array.from(
        orders.flatMap(({ measured, start, end }) => measured ?? [start, end - 1]),
        (x) => x + 1,
      ),
      description: 'first and last column with light',
    },
  ]);
  return { name: name ?? 'TRACE_WAVE', header, table };
}
