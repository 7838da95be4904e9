// @ts-check
import { tableOf } from 'slitworks/formats';
import { defineRecipe, fitsProduct, judge, loadRawFrames, Refusal, Type } from 'slitworks/plugin';

export const exposureMeter = defineRecipe({
  name: 'exposure_meter',
  version: 1,
  summary: 'Measure the peak level of raw frames, and the exposure time that would reach a wanted level',
  description: 'The peak is a high percentile of the pixels above the overscan level, so cosmic rays do not count.',
  keywords: ['exposure time', 'counts', 'saturation'],
  inputs: [{ tag: 'RAW', description: 'Flats or other lit frames.', role: 'raw', required: true, multiple: true }],
  parameters: Type.Object({
    level: Type.Number({ default: 40000, exclusiveMinimum: 0, description: 'The wanted peak, in adu.' }),
    percentile: Type.Number({ default: 99, minimum: 50, maximum: 100, description: 'What counts as the peak.' }),
  }),
  products: [{ tag: 'EXPOSURE_TABLE', description: 'The peak of each frame, and the time that reaches the level.' }],
  quality: { peak: 'The highest peak, in adu.' },
  example: 'slitworks run exposure_meter flats.sof --out meter --level=30000',

  async run(context) {
    const { level, percentile } = context.parameters;
    const rows = (await loadRawFrames(context.inputs, context)).map(({ input, facts, assembled }) => {
      const sorted = assembled.data.filter(Number.isFinite).sort();
      const peak = sorted[Math.round(((sorted.length - 1) * percentile) / 100)];
      if (!facts.exposureTime || !(peak > 0)) {
        throw new Refusal('not-exposed', `${input.name} has no exposure time or no light. Give a lit frame.`);
      }
      return { name: input.name, peak, seconds: (facts.exposureTime * level) / peak };
    });
    const table = tableOf([
      { name: 'FRAME', values: rows.map(({ name }) => name) },
      { name: 'PEAK', unit: 'adu', values: Float64Array.from(rows, ({ peak }) => peak) },
      { name: 'EXPTIME', unit: 's', values: Float64Array.from(rows, ({ seconds }) => seconds) },
    ]);
    const outcome = { ...judge(context.warnings), quality: { peak: Math.max(...rows.map(({ peak }) => peak)) } };
    await context.write(
      fitsProduct(context, { name: 'exposure_table.fits', tag: 'EXPOSURE_TABLE', ...outcome }, [{}, { table }]),
    );
    return { ...outcome, refused: [] };
  },
});
