import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { copyableCards, readFits, writeFits } from '../../src/formats/index.js';
import type { Image } from '../../src/numeric/image.js';
import { writeNight, type NightOptions } from '../../src/simulator/index.js';
import { scratchFolder, slitworks } from './outside.js';
import { readReport, readSpectra } from './products.js';

/** Writes a simulated night into a scratch folder. */
export function simulated(options: NightOptions) {
  const raw = scratchFolder();
  return { raw, ...writeNight(raw, options) };
}

/** Runs the built `slitworks reduce`, demands an exit status, and reads what it wrote. */
export function reduce(raw: string, { args = [] as string[], status = 0 } = {}) {
  const out = join(scratchFolder(), 'out');
  const run = slitworks(['reduce', raw, '--out', out, ...args]);
  expect(run.status, run.stdout + run.stderr).toBe(status);
  return { out, report: readReport(out), spectra: readSpectra(out), printed: run.stdout + run.stderr };
}

/** Changes the raw pixels of a simulated frame with one amplifier. */
export function editPixels(path: string, edit: (image: Image) => void) {
  const [hdu] = readFits(readFileSync(path));
  if (hdu.type !== 'image') throw new Error(`${path} holds no image.`);
  const image = hdu.readImage();
  edit(image);
  const data = hdu.bitpix === 16 ? Uint16Array.from(image.data) : image.data;
  writeFileSync(path, writeFits([{ header: copyableCards(hdu.header), image: { ...image, data } }]));
}
