import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findColumn, numericColumn, readFits, type Header } from '../../src/formats/index.js';
import type { Image } from '../../src/numeric/image.js';
import type { Reason, Verdict } from '../../src/spectro/verdict.js';

export interface Spectrum {
  path: string;
  header: Header;
  frame: string;
  position: number;
  verdict: Verdict;
  reasons: Reason[];
  wave: Float64Array;
  flux: Float64Array;
  error: Float64Array;
  sky: Float64Array;
  mask: boolean[];
}

export const readReport = (out: string) => JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));

export const filesIn = (folder: string, suffix: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(suffix))
    .sort()
    .map((name) => join(folder, name));

/** The spectra that a reduction's report lists, in order along the slit. */
export function readSpectra(out: string): Spectrum[] {
  const listed: { file: string; frame: string; verdict: Verdict; reasons: Reason[] }[] = readReport(out).spectra;
  const spectra = listed.map(({ file, frame, verdict, reasons }) => {
    const path = join(out, file);
    const [{ header }, extension] = readFits(readFileSync(path));
    if (extension.type !== 'table') throw new Error(`${file} has no table in its first extension.`);
    const table = extension.readTable();
    const [wave, flux, error, sky] = ['WAVE', 'FLUX', 'ERR', 'SKY'].map((name) => numericColumn(table, name));
    const mask = findColumn(table, 'mask')!.values as boolean[];
    return { path, header, frame, position: header.number('OBJPOS')!, verdict, reasons, wave, flux, error, sky, mask };
  });
  return spectra.sort((a, b) => a.position - b.position);
}

export function readExtension(path: string, name: string): Image {
  const hdu = readFits(readFileSync(path)).find((candidate) => candidate.name === name);
  if (hdu?.type !== 'image') throw new Error(`${path} has no image named ${name}.`);
  return hdu.readImage();
}
