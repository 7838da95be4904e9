import { expect } from 'vitest';
import type { ExampleFolder, Examples } from '../example.js';

function writeLine(folder: ExampleFolder): void {
  const waves = Array.from({ length: 100 }, (_, i) => 6540 + i / 2);
  const rows = waves.map((wave) => `${wave},${10 + 80 * Math.exp(-0.5 * ((wave - 6562.8) / 1.5) ** 2)},1\n`);
  folder.write('spectrum.csv', `wave,flux,err\n${rows.join('')}`);
}

export const examples: Examples = {
  vector: {
    prepare: writeLine,
    check: ({ stdout }) => expect(Number(/^centre\t(.*)/m.exec(stdout)?.[1])).toBeCloseTo(6562.8, 6),
  },
  'run vector': {
    prepare(folder) {
      writeLine(folder);
      folder.sof('line.sof', { VECTOR: 'spectrum.csv' });
    },
    check: ({ folder }) => expect(JSON.parse(folder.read('fit/figures.json').toString()).sigma).toBeCloseTo(1.5, 6),
  },
};
