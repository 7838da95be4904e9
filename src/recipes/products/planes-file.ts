import { Header, tableOf, type HduToWrite } from '../../formats/index.js';
import { addScaled } from '../../kernels/index.js';
import type { ExtractedSlit } from '../../spectro/extract/extract-frame.js';
import type { FramePlanes } from '../../spectro/extract/frame-planes.js';
import { traceOnDetector } from '../../spectro/slits/slit.js';
import { maskImage } from './master-file.js';
import { slitTable } from './slit-table.js';

function traceTable(slits: readonly ExtractedSlit[]): HduToWrite {
  const rows = slits.flatMap(({ survey, objects }) =>
    objects.map(({ source }, k) => ({ slit: survey.solution.slit, source, number: k + 1 })),
  );
  const width = Math.max(1, ...rows.map(({ slit }) => slit.end));
  const [y, fwhm] = [0, 1].map(() => new Float32Array(width * rows.length).fill(NaN));
  rows.forEach(({ slit, source }, row) => {
    y.set(traceOnDetector(slit, source.centre), row * width + slit.start);
    fwhm.set(source.fwhm, row * width + slit.start);
  });
  const table = tableOf([
    { name: 'SLITID', values: Int32Array.from(rows, ({ slit }) => slit.id) },
    { name: 'NUMBER', values: Int32Array.from(rows, ({ number }) => number) },
    { name: 'Y', unit: 'pixel', width, values: y, description: 'the trace at each x' },
    { name: 'FWHM', unit: 'pixel', width, values: fwhm },
  ]);
  return { name: 'TRACES', table };
}

/** The extensions of a `.2d.fits`. */
export function planeHdus(planes: FramePlanes, slits: readonly ExtractedSlit[]): HduToWrite[] {
  const { width, height, science, sky, light } = planes;
  const image = (name: string, data: Float32Array, cards: Record<string, string>): HduToWrite => ({
    name,
    header: Header.from(cards),
    image: { width, height, data },
  });
  const residual = science.slice();
  for (const model of [sky, light]) addScaled(residual, model, -1);
  return [
    image('SCI', science, { BUNIT: 'adu' }),
    image('VAR', planes.variance, { BUNIT: 'adu**2' }),
    image('SKY', sky, { BUNIT: 'adu' }),
    image('RESID', residual, { BUNIT: 'adu' }),
    image('WAVE', planes.wave, { BUNIT: 'Angstrom', AIRORVAC: 'air', SPECSYS: 'TOPOCENT' }),
    maskImage(planes),
    { name: 'SLITS', table: slitTable(slits.map(({ survey }) => survey.solution.slit)) },
    traceTable(slits),
  ];
}
