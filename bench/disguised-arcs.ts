import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readNumericColumn } from '../src/formats/index.js';
import { gaussianSmooth, mean, median, quantile } from '../src/numeric/index.js';
import type { Random } from '../src/numeric/random.js';
import { vacuumToAir } from '../src/spectro/wavelength/medium.js';
import { findPeaks } from '../src/spectro/wavelength/peaks.js';

export interface KnownArc {
  name: string;
  flux: Float64Array;
  /** Angstrom in air. */
  wave: Float64Array;
  /** The wavelengths between which `wave` was checked against lines. */
  known: [number, number];
  lamps: string[];
  /** Lamps to take out of the catalog, so that any solution from the rest is chance. */
  withheld?: string[];
}

/** The arcs that a folder's INDEX.tsv lists. */
export function readArcs(folder: string): KnownArc[] {
  const [titles, ...rows] = readFileSync(join(folder, 'INDEX.tsv'), 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split('\t'));
  return rows.map((row) => {
    const cell = (title: string) => row[titles.indexOf(title)];
    const bytes = readFileSync(join(folder, cell('file')));
    const wave = readNumericColumn(bytes, 'wave').map((w) => (cell('medium') === 'air' ? w : vacuumToAir(w)));
    const [first, last] = ['first_line_pixel', 'last_line_pixel'].map((title) => wave[Math.round(Number(cell(title)))]);
    const lamps = cell('lamps').split(',');
    return { name: cell('file'), flux: readNumericColumn(bytes, 'flux'), wave, known: [first, last], lamps };
  });
}

/** Narrows the known span to the bright lines that a disguise has left. */
function spanOfBrightLines(arc: KnownArc, least = 0): KnownArc {
  const peaks = findPeaks(arc.flux).peaks.filter(({ significance }) => significance > 20);
  const bar = Math.max(least, 0.01 * Math.max(...peaks.map(({ height }) => height)));
  const lines = peaks
    .filter(({ height }) => height > bar)
    .map(({ position }) => arc.wave[Math.round(position)])
    .filter((wave) => wave > arc.known[0] - 5 && wave < arc.known[1] + 5);
  return { ...arc, known: [Math.min(...lines), Math.max(...lines)] };
}

function cropped(arc: KnownArc, share: number, random: Random): KnownArc {
  const length = Math.round(share * arc.flux.length);
  const first = random.integer(arc.flux.length - length);
  const [flux, wave] = [arc.flux, arc.wave].map((values) => values.slice(first, first + length));
  return spanOfBrightLines({ ...arc, flux, wave });
}

/** To as near 10 Angstrom per pixel as leaves 250 pixels, with lines at least 2.3 of them wide. */
function rebinned(arc: KnownArc): KnownArc {
  const factor = Math.floor(Math.min(10 / dispersionOf(arc), arc.flux.length / 250));
  const blur = Math.sqrt(Math.max(0.1, (2.3 * factor) ** 2 - findPeaks(arc.flux).fwhm ** 2)) / 2.355;
  const [flux, wave] = [gaussianSmooth(arc.flux, blur), arc.wave].map((values) =>
    Float64Array.from({ length: Math.floor(values.length / factor) }, (_, i) =>
      mean(values.subarray(i * factor, (i + 1) * factor)),
    ),
  );
  return { ...arc, flux, wave };
}

function addLine(flux: Float64Array, centre: number, height: number, fwhm: number): void {
  for (let i = Math.max(0, Math.ceil(centre - 4 * fwhm)); i < Math.min(flux.length, centre + 4 * fwhm); i++)
    flux[i] += height * Math.exp(-2.773 * ((i - centre) / fwhm) ** 2);
}

const heightsOf = ({ flux }: KnownArc) =>
  findPeaks(flux)
    .peaks.map(({ height }) => height)
    .sort((a, b) => b - a);

function noisier(arc: KnownArc, random: Random): KnownArc {
  const heights = heightsOf(arc);
  const noise = heights[Math.min(11, heights.length - 1)] / 10;
  return spanOfBrightLines({ ...arc, flux: arc.flux.map((value) => random.normal(value, noise)) });
}

function saturated(arc: KnownArc): KnownArc {
  const heights = heightsOf(arc);
  const ceiling = median(arc.flux) + heights[Math.min(8, heights.length >> 2)];
  return { ...arc, flux: arc.flux.map((value) => Math.min(value, ceiling)) };
}

/** Adds a continuum, the second order of the blue lines, and a third as many unlisted lines as there are bright ones. */
function polluted(arc: KnownArc, random: Random): KnownArc {
  const { peaks, fwhm } = findPeaks(arc.flux);
  const bright = heightsOf(arc).slice(0, 30);
  const level = median(bright);
  const flux = arc.flux.map((value, i) => {
    const continuum = level * Math.sin((3 * i) / arc.flux.length) ** 2;
    return random.normal(value + continuum, 0.005 * Math.sqrt(continuum * level));
  });
  for (const { position, height } of peaks) {
    const twice = arc.wave.findIndex((wave) => wave > 2 * arc.wave[Math.round(position)]);
    if (twice > 0) addLine(flux, twice + random.uniform(-1, 1), 0.3 * height, fwhm);
  }
  for (let k = 0; k < bright.length / 3; k++)
    addLine(flux, random.uniform(0, flux.length), quantile(bright, random.uniform()), fwhm);
  return { ...arc, flux };
}

export const dispersionOf = ({ wave }: KnownArc) => Math.abs(wave[wave.length - 1] - wave[0]) / (wave.length - 1);

export const DISGUISES: Record<string, (arc: KnownArc, random: Random) => KnownArc> = {
  plain: (arc) => arc,
  half: (arc, random) => cropped(arc, 1 / 2, random),
  third: (arc, random) => cropped(arc, 1 / 3, random),
  rebinned,
  noisier,
  saturated,
  polluted,
  unlisted: (arc, random) => ({
    ...cropped(arc, random.uniform(0.3, 1), random),
    lamps: [],
    withheld: [...arc.lamps, 'Ar', 'Ne'],
  }),
  misflagged: (arc) => ({
    ...arc,
    lamps: ['Xe', 'Ne', 'Hg', 'Kr', 'Zn'].filter((l) => !arc.lamps.includes(l)).slice(0, 2),
  }),
};

/** From 6 to 60 lines at random places. */
export function decoy(random: Random): Float64Array {
  const flux = new Float64Array(2048).fill(50);
  for (let left = 6 + random.integer(55); left > 0; left--)
    addLine(flux, random.uniform(20, 2028), 10 ** random.uniform(2.5, 4.6), 3.77);
  return flux.map((value) => random.poisson(value));
}
