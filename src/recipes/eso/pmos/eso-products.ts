import { Header, tableOf, type HduToWrite, type HeaderEntry } from '../../../formats/index.js';
import type { WavelengthGrid } from '../../../spectro/rectify/layout.js';
import { judge, type Reason } from '../../../spectro/verdict.js';
import type { ProductDeclaration } from '../../recipe.js';
import type { StepContext } from '../../steps/inputs.js';
import type { Dialect } from '../dialect.js';
import { esoProduct, rectifiedCards } from '../eso-product.js';
import type { ScienceParameters } from '../science/parameters.js';
import type { ScienceReduction } from '../science/reduce-exposure.js';
import { scienceOutput } from '../science/science-output.js';
import { isStandard, scienceProducts, scienceTag, type ScienceKind } from '../science/tags.js';
import { beginRectifying, writeDetectorImages, writeRectifiedImages } from '../science/write-images.js';
import { writeReducedSpectra, writeSkyTables } from '../science/write-tables.js';
import type { PmosExposure } from './sequence.js';
import { stokesQuantities, type PolarisedObject } from './stokes-file.js';

export const PMOS: Dialect = { instrument: 'fors', mode: 'PMOS', long: false };

/** These have one extension for each exposure. The others, which are large, have one file for each. */
const GATHERED: readonly ScienceKind[] = ['reduced', 'reducedError', 'reducedSky', 'objects', 'skyShifts'];

/** ESO's name for each quantity of the Stokes table that has an image, and what it is. */
const IMAGES: Record<string, { stem: string; meaning: string; isNull?: true }> = {
  I: { stem: 'I', meaning: 'The counts of all beams and exposures' },
  Q: { stem: 'Q', meaning: 'Q over I' },
  U: { stem: 'U', meaning: 'U over I' },
  V: { stem: 'V', meaning: 'V over I' },
  P: { stem: 'L', meaning: 'The debiased linear polarisation' },
  ANGLE: { stem: 'ANGLE', meaning: 'The angle of polarisation' },
  NULL_Q: { stem: 'NUL_Q', meaning: 'With eight angles or more: the null of Q', isNull: true },
  NULL_U: { stem: 'NUL_U', meaning: 'With eight angles or more: the null of U', isNull: true },
  NULL_V: { stem: 'NUL_V', meaning: 'With four angles or more: the null of V', isNull: true },
};

const pmosTag = (stem: string, standard: boolean) => `${stem}_${standard ? 'STD' : 'SCI'}_PMOS`;

export const PMOS_PRODUCTS: ProductDeclaration[] = [
  {
    tag: 'STOKES',
    description: 'One table for each object: I, Q and U or V, the degree, the angle, nulls and errors.',
  },
  ...scienceProducts([PMOS]).filter(({ tag }) => !/FLUX|IDP|SPECPHOT|GLOBAL/.test(tag)),
  ...[false, true].flatMap((standard) => [
    { tag: pmosTag('OBJECT_TABLE_POL', standard), description: 'The objects that have Stokes parameters, by row.' },
    ...Object.values(IMAGES).flatMap((image) => [
      { tag: pmosTag(`REDUCED_${image.stem}`, standard), description: `${image.meaning}, one row for each object.` },
      ...(image.isNull
        ? []
        : [
            {
              tag: pmosTag(`REDUCED_ERROR_${image.stem}`, standard),
              description: 'Its errors; 0 where there is no value.',
            },
          ]),
    ]),
  ]),
];

/** The extensions that wait for the last exposure, by tag. */
export type Gathered = Map<string, HduToWrite[]>;

/** Writes what fors_science would for the exposure at `index` of the sequence, or sets it aside in `gathered`. */
export async function writeExposureProducts(
  context: StepContext,
  reduction: ScienceReduction,
  {
    exposure,
    index,
    parameters,
    gathered,
  }: { exposure: PmosExposure; index: number; parameters: ScienceParameters; gathered: Gathered },
): Promise<void> {
  const numbered: StepContext = {
    ...context,
    write: (product) => context.write({ ...product, name: product.name.replace(/\.fits$/, `_${index + 1}.fits`) }),
  };
  const alone = scienceOutput(numbered, reduction, parameters);
  const write: typeof alone.write = async (kind, hdus, cards = []) => {
    const tag = scienceTag(PMOS, isStandard(exposure.input.tag), kind);
    if (!tag || !GATHERED.includes(kind)) return alone.write(kind, hdus, cards);
    const header = Header.from([
      ...cards,
      ['RAWFILE', exposure.input.name],
      ['RETANGLE', exposure.setting.angle, '[deg]'],
    ]);
    gathered.set(tag, [...(gathered.get(tag) ?? []), { ...hdus()[0], header, name: `EXPOSURE${index + 1}` }]);
  };
  const output = { ...alone, write };
  await writeReducedSpectra(output);
  await writeSkyTables(output);
  await writeDetectorImages(output);
  await writeRectifiedImages(output, beginRectifying(output, context.pool));
}

function objectTable(objects: readonly PolarisedObject[]) {
  const integers = (name: string, of: (object: PolarisedObject, row: number) => number) => ({
    name,
    values: Int32Array.from(objects, of),
  });
  return tableOf([
    integers('row', (_, row) => row),
    integers('slit_id', ({ seen }) => seen[0].ordinary.slit),
    integers('object', ({ number }) => number),
    { name: 'offset', unit: 'pixel', values: Float64Array.from(objects, ({ seen }) => seen[0].ordinary.offset) },
    integers('row_ordinary', ({ seen }) => seen[0].ordinary.row),
    integers('row_extraordinary', ({ seen }) => seen[0].extraordinary.row),
  ]);
}

export interface SequenceProducts {
  first: PmosExposure;
  grid: WavelengthGrid;
  objects: readonly PolarisedObject[];
  gathered: Gathered;
  cards: readonly HeaderEntry[];
  warnings: readonly Reason[];
}

/** The products of the whole sequence in ESO's manner: a row for each object, and zero where there is no value. */
export async function writeSequenceProducts(
  context: StepContext,
  { first, grid, objects, gathered, cards, warnings }: SequenceProducts,
): Promise<void> {
  const standard = isStandard(first.input.tag);
  const write = (tag: string, hdus: HduToWrite[], own: HeaderEntry[] = []) =>
    context.write(
      esoProduct(context, { tag, header: first.header, cards: [...cards, ...own], ...judge(warnings) }, hdus),
    );
  for (const [tag, extensions] of gathered) await write(tag, [{}, ...extensions]);
  if (objects.length === 0) return;

  await write(pmosTag('OBJECT_TABLE_POL', standard), [{ table: objectTable(objects) }]);
  const quantities = objects.map(({ stokes }) => stokesQuantities(stokes));
  for (const [k, { name, unit }] of quantities[0].entries()) {
    if (!(name in IMAGES)) continue;
    const image = IMAGES[name];
    for (const part of image.isNull ? (['value'] as const) : (['value', 'error'] as const)) {
      const data = new Float32Array(grid.count * objects.length);
      quantities.forEach((own, row) =>
        data.set(
          own[k].measured[part].map((value) => value || 0),
          row * grid.count,
        ),
      );
      await write(
        pmosTag(`REDUCED_${part === 'error' ? 'ERROR_' : ''}${image.stem}`, standard),
        [{ image: { width: grid.count, height: objects.length, data } }],
        [...rectifiedCards(grid), ['BUNIT', unit ?? '']],
      );
    }
  }
}
