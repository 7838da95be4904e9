import { Type } from 'typebox';
import { type NamedFile, readPixelList, setPixels, SetPixelsError } from '../formats/index.js';
import { judge, Refusal } from '../spectro/verdict.js';
import { defineRecipe } from './recipe.js';
import { inputsTagged } from './steps/inputs.js';

export const setpix = defineRecipe({
  name: 'setpix',
  version: 1,
  summary: 'Set pixels of an image, cube or pixel map from a list of positions and values',
  description:
    'Every plane gets the same edits, and several images give one cube, in their order. The header and the data type are kept. A position outside the image, or a value outside its type, is refused with its line.',
  keywords: ['edit', 'patch', 'bad pixel', 'mask', 'eclipse'],
  inputs: [
    {
      tag: 'IMAGE',
      role: 'calibration',
      required: true,
      multiple: true,
      description: 'A FITS image, cube or pixel map.',
    },
    {
      tag: 'PIXEL_LIST',
      role: 'calibration',
      required: true,
      description: 'A table of x, y and value. The first pixel is (1, 1).',
    },
  ],
  parameters: Type.Object({
    hdu: Type.Optional(
      Type.String({ maxLength: 68, description: 'The number or name of the HDU. Unset: the first with pixels.' }),
    ),
  }),
  products: [{ tag: 'EDITED_IMAGE', description: 'The edited copy.' }],
  quality: { edits: 'Rows of the pixel list.', planes: 'Planes edited.' },
  example: 'slitworks run setpix pixels.sof --out edited',

  async run(context) {
    const [list] = inputsTagged(context, 'PIXEL_LIST');
    const files: NamedFile[] = [];
    for (const image of inputsTagged(context, 'IMAGE')) files.push({ name: image.name, bytes: await image.read() });
    try {
      const edits = readPixelList(await list.read(), list.name);
      const { bytes, planes, warnings } = setPixels(files, edits, context.parameters);
      const judgement = judge(warnings.map((message) => ({ code: 'pixel-edit', message })));
      const quality = { edits: edits.length, planes };
      const name = 'edited_image.fits';
      await context.write({ name, tag: 'EDITED_IMAGE', mediaType: 'application/fits', bytes, quality, ...judgement });
      return { ...judgement, quality, refused: [] };
    } catch (error) {
      throw error instanceof SetPixelsError ? new Refusal('bad-pixel-edit', error.message) : error;
    }
  },
});
