import { expect } from 'vitest';
import { type ImageHdu, readFits, writeFits } from '../../../../src/formats/index.js';
import type { ExampleFolder, ExampleInputs, Examples } from '../example.js';

function writeStars(folder: ExampleFolder) {
  folder.write('stars.tab', 'RA\tName\tMag\n--\t----\t---\n18.5\tVega\t0.026\n6.75\tSirius\t-1.46\n');
  folder.sof('table.sof', { TABLE: 'stars.tab' });
}

const prints = (text: string): ExampleInputs => ({
  prepare: writeStars,
  check: ({ stdout }) => expect(stdout).toContain(text),
});

const writes = (text: string): ExampleInputs => ({
  prepare: writeStars,
  check: ({ folder }) => expect(folder.read('tables/starbase_table.tab').toString()).toContain(text),
});

const edits = (output: string): ExampleInputs => ({
  prepare(folder) {
    folder.write('image1.fits', writeFits([{ image: { width: 2, height: 2, data: new Int16Array(4) } }]));
    folder.write('regions.txt', '2 1 7\n');
    folder.sof('pixels.sof', { IMAGE: 'image1.fits', PIXEL_LIST: 'regions.txt' });
  },
  check: ({ folder }) => expect([...(readFits(folder.read(output))[0] as ImageHdu).readValues()]).toEqual([0, 7, 0, 0]),
});

export const examples: Examples = {
  column: prints('Vega\t18:30:00.00\t  0.03\n'),
  project: prints('2\tSirius\n'),
  justify: prints('  Vega\t18.5 \t 0.026\n'),
  setpix: edits('image1_set.fits'),
  'run column': writes('Vega\t  0.03\n'),
  'run project': writes('2\tSirius\n'),
  'run justify': writes('  Vega\t18.5 \t 0.026\n'),
  'run setpix': edits('edited/edited_image.fits'),
};
