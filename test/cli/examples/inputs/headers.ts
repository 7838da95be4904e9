import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { Header, writeFits } from '../../../../src/formats/index.js';
import type { Examples } from '../example.js';

const frame = (OBJECT: string) =>
  writeFits([
    { header: Header.from({ OBJECT, EXPTIME: 30 }), image: { width: 2, height: 1, data: Int16Array.of(1, 2) } },
  ]);

export const examples: Examples = {
  headers: {
    prepare: (folder) => folder.write('raw/a.fits.gz', gzipSync(frame('Vega'))),
    check: ({ stdout }) => expect(stdout).toMatch(/raw\/a.fits.gz +Vega +30/),
  },
  ltape: {
    prepare: (folder) => [1, 2, 3, 4].forEach((n) => folder.write(`night000${n}.mt`, frame(`star ${n}`))),
    check: ({ stdout }) => expect(stdout.match(/star \d/g)).toEqual(['star 1', 'star 2', 'star 4']),
  },
  'run headers': {
    prepare(folder) {
      folder.write('a.fits', frame('Vega'));
      folder.sof('files.sof', { FILE: 'a.fits' });
    },
    check: ({ folder }) => expect(String(folder.read('log/keyword_table.csv'))).toContain('1,a.fits,Vega,30'),
  },
};
