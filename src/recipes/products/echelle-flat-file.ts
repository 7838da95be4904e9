import type { Hdu, HduToWrite, Header } from '../../formats/index.js';
import type { EchelleFlat } from '../../spectro/echelle/echelle-flat.js';
import { masterHdus, readMaster, type StoredMaster } from './master-file.js';
import { extensionNamed } from './product-file.js';
import { readSlits, slitTable } from './slit-table.js';

export const ECHELLE_FLAT = 'ECHELLE_FLAT';

export function echelleFlatHdus(flat: EchelleFlat, header: Header): HduToWrite[] {
  const { width, height, slits, blazes, profile, feed } = flat;
  const blaze = new Float32Array(width * slits.length).fill(NaN);
  slits.forEach(({ start }, row) => blaze.set(blazes[row], row * width + start));
  return [
    ...masterHdus(flat, header.set('FEED', feed, 'fibre or slit')),
    { name: 'SLITS', table: slitTable(slits) },
    { name: 'BLAZE', image: { width, height: slits.length, data: blaze } },
    { name: 'PROFILE', image: { width, height, data: profile } },
  ];
}

export function readEchelleFlat(hdus: readonly Hdu[]): EchelleFlat & StoredMaster {
  const master = readMaster(hdus, ECHELLE_FLAT);
  const slits = readSlits(extensionNamed(hdus, 'SLITS', 'table').readTable());
  const [blaze, profile] = ['BLAZE', 'PROFILE'].map((name) => extensionNamed(hdus, name, 'image').readImage().data);
  const blazes = slits.map(({ start, end }, row) =>
    Float64Array.from(blaze.subarray(row * master.width).subarray(start, end)),
  );
  return { ...master, slits, blazes, profile, feed: master.header.string('FEED') === 'slit' ? 'slit' : 'fibre' };
}
