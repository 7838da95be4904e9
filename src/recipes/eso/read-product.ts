import { findColumn, numericColumn, type Hdu, type ImageHdu, type Table } from '../../formats/index.js';
import type { Image } from '../../numeric/image.js';
import { Refusal } from '../../spectro/verdict.js';
import { checkProduct } from '../products/product-file.js';
import type { RecipeInput } from '../recipe.js';
import { withFits, type StepContext } from '../steps/inputs.js';
import { checkSetup, type NamedHeader, type SetupScope } from './check-setup.js';

/** Opens a calibration, ours or ESO's. It is refused if it is another product or of another set-up than `frame`. */
export function withCalibration<T>(
  input: RecipeInput,
  context: Pick<StepContext, 'pool'>,
  against: { frame?: NamedHeader; scope: SetupScope },
  use: (hdus: Hdu[]) => T,
): Promise<T> {
  return withFits(input, context, (hdus) => {
    const { header } = hdus[0];
    const category = header.string('ESO PRO CATG');
    if (category && category !== input.tag) {
      throw new Refusal('wrong-product', `It was given as ${input.tag}, but is a ${category}. Check the tags.`);
    }
    if (header.has('PRODTAG')) checkProduct(hdus, input.tag);
    if (against.frame) checkSetup(against.frame, { name: `this ${input.tag}`, header }, against.scope);
    return use(hdus);
  });
}

export function firstTable(hdus: readonly Hdu[]): Table {
  const found = hdus.find((hdu) => hdu.type === 'table');
  if (!found) throw new Refusal('wrong-product', 'It holds no table. Check the tags of the inputs.');
  return found.readTable();
}

export function requiredColumn(table: Table, name: string): Float64Array {
  const column = findColumn(table, name);
  if (column && typeof column.values[0] !== 'string') return numericColumn(table, name);
  throw new Refusal('wrong-product', `Its table has no numeric column ${name}. Check the tags of the inputs.`);
}

export function primaryImageHdu([primary]: readonly Hdu[]): ImageHdu {
  if (primary.type === 'image' && primary.shape.length > 0) return primary;
  throw new Refusal('wrong-product', 'It holds no image. Check the tags of the inputs.');
}

export function primaryImage(hdus: readonly Hdu[]): Image {
  return primaryImageHdu(hdus).readImage();
}

/** The first image extension that has one of these names. */
export function imageExtension(hdus: readonly Hdu[], ...names: string[]): ImageHdu | undefined {
  const found = hdus.find((hdu) => hdu.index > 0 && names.includes(hdu.name ?? ''));
  return found?.type === 'image' ? found : undefined;
}

export function optionalImage(hdus: readonly Hdu[], ...names: string[]): Image | undefined {
  return imageExtension(hdus, ...names)?.readImage();
}
