// Writes data/standards/flux/*.tsv and data/extinction/*.tsv. See the README.md of each.
// Usage: npx tsx tools/derive-flux-tables.ts PYPEIT/data IRAF/noao/lib/onedstds
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { numericColumn, readFits } from '../src/formats/index.js';
import { fluxFileOf, parseStandardStars, standardNamed, type StandardStar } from '../src/instruments/standards.js';
import { interpolate } from '../src/numeric/interpolate.js';
import { mean, median } from '../src/numeric/statistics.js';
import { TELLURIC_BANDS, touchesRegion } from '../src/spectro/flux/regions.js';
import { curveOf, standardFluxOf, type FluxUnit, type StandardFlux } from '../src/spectro/flux/tables.js';
import { vacuumToAir } from '../src/spectro/wavelength/medium.js';

const [pypeit, iraf] = process.argv.slice(2);
const [BLUEST, REDDEST] = [3000, 11000];
/** Finer tables are averaged into bins of this many Angstrom, which is finer than a response is fitted. */
const FINEST = 5;

interface Source {
  credit: string;
  folder: string;
  /** Picks the files, and captures the star's name. */
  file: RegExp;
  unit: FluxUnit;
  vacuum?: boolean;
  /** It is a model or was observed from space. */
  telluricFree?: boolean;
  /** For tables whose own widths are missing or nominal. */
  width?: number;
}

const inPypeit = (folder: string) => join(pypeit, 'standards', folder);
const calspec = (kind: string, credit: string, telluricFree = true): Source => {
  const file = new RegExp(`^(.+?)_${kind}\\.fits\\.gz$`);
  return { credit, folder: inPypeit('calspec'), file, unit: 'erg', vacuum: true, telluricFree };
};
const inIraf = (folder: string, credit: string, width?: number): Source => {
  return { credit, folder: join(iraf, folder), file: /^(.+)\.dat$/, unit: 'AB', width };
};

/** Best first. */
const SOURCES: Source[] = [
  calspec('stisnic_\\d+', 'CALSPEC, STIS and NICMOS'),
  calspec('stis_\\d+', 'CALSPEC, STIS', false),
  {
    credit: 'Moehler et al. (2014)',
    folder: inPypeit('xshooter'),
    file: /^f(.+)\.dat$/,
    unit: 'erg',
    telluricFree: true,
  },
  calspec('00\\d', 'CALSPEC, Oke (1990)', false),
  inIraf('spec16cal', 'Hamuy et al. (1992, 1994)'),
  inIraf('ctionewcal', 'Hamuy et al. (1992, 1994)'),
  inIraf('spec50cal', 'Massey et al. (1988), Massey & Gronwall (1990)'),
  { credit: 'Bessell (1999)', folder: inPypeit('noao'), file: /^m(eg131)\.dat$/, unit: 'AB' },
  { credit: 'ESO, HST standards', folder: inPypeit('esofil'), file: /^f(bpm16274)\.dat$/, unit: '1e-16 erg' },

  inIraf('oke1990', 'Oke (1990)', 20),
  {
    credit: 'ING: Oke (1974), Oke & Gunn (1983), Stone (1977)',
    folder: inPypeit('ing'),
    file: /^m(.+)\.dat$/,
    unit: 'AB',
  },
  inIraf('redcal', 'KPNO IRS and IIDS, with Oke (1974)'),
  inIraf('irscal', 'KPNO IRS, after Stone (1977)'),
  inIraf('iidscal', 'KPNO IIDS, after Oke (1974) and Stone (1977)'),
];

function textColumns(path: string): number[][] {
  const rows = readFileSync(path, 'latin1')
    .split('\n')
    .filter((row) => /^\s*\d/.test(row))
    .map((row) => row.trim().split(/\s+/).map(Number));
  return rows[0].map((_, column) => rows.map((row) => row[column]));
}

function readSource({ unit, vacuum, width }: Source, path: string): StandardFlux {
  if (path.includes('.fits')) {
    const [table] = readFits(readFileSync(path)).flatMap((hdu) => (hdu.type === 'table' ? hdu.readTable() : []));
    const wave = numericColumn(table, 'WAVELENGTH');
    return standardFluxOf({ wave: vacuum ? wave.map(vacuumToAir) : wave, value: numericColumn(table, 'FLUX') }, unit);
  }
  const [wave, value, third] = textColumns(path);
  // IRAF's tables mark a missing bin by an absurd magnitude.
  const kept = unit === 'AB' ? value.map((magnitude) => (magnitude < 25 && magnitude !== 0 ? magnitude : NaN)) : value;
  const widths = width ? wave.map(() => width) : unit === 'AB' ? third : undefined;
  return standardFluxOf({ wave, value: kept, width: widths }, unit);
}

interface Bin {
  wave: number;
  flux: number;
  width: number;
}

function binsOf({ wave, value, width }: StandardFlux): Bin[] {
  const rows = Array.from(wave, (at, row) => ({ wave: at, flux: value[row], width: width[row] }));
  const inside = rows.filter((row) => row.wave >= BLUEST && row.wave <= REDDEST);
  if (inside.length === 0 || median(inside.map((row) => row.width)) > FINEST) return inside;
  const bins: Bin[] = [];
  for (let low = Math.ceil(inside[0].wave); low + FINEST <= inside[inside.length - 1].wave; low += FINEST) {
    const samples = Array.from({ length: 50 }, (_, k) => interpolate(wave, value, low + (FINEST * (k + 0.5)) / 50));
    bins.push({ wave: low + FINEST / 2, flux: mean(samples), width: FINEST });
  }
  return bins;
}

/** The rows of `other` beyond the red end of `bins`, scaled to them over the last 1500 Angstrom. */
function redExtension(bins: Bin[], other: Bin[]): Bin[] {
  const end = bins[bins.length - 1].wave;
  const ratios = other
    .filter(
      ({ wave, width }) => wave > end - 1500 && !touchesRegion(TELLURIC_BANDS, wave - width / 2, wave + width / 2),
    )
    .map(
      ({ wave, flux, width }) => mean(bins.flatMap((b) => (Math.abs(b.wave - wave) <= width / 2 ? b.flux : []))) / flux,
    )
    .filter(Number.isFinite);
  if (end > 9900 || ratios.length < 5 || other[other.length - 1].wave < end + 500) return [];
  return other.filter((b) => b.wave - b.width / 2 > end).map((b) => ({ ...b, flux: b.flux * median(ratios) }));
}

/** Files shorten some names further than observers do. */
const SHORT_NAMES: Record<string, string> = { l745: '', grw708: 'Grw+70 8247', hz43b: '' };
const starOfFile = (name: string, stars: StandardStar[]) =>
  standardNamed(SHORT_NAMES[name] ?? name.replace(/^l(?=\d{3,4}$)/, 'ltt'), stars);

function writeStandard(star: StandardStar, stars: StandardStar[]): void {
  const found = SOURCES.flatMap((source) => {
    const names = existsSync(source.folder) ? readdirSync(source.folder).sort() : [];
    const name = names.findLast((each) => starOfFile(source.file.exec(each)?.[1] ?? '', stars) === star);
    return name ? [{ source, name, bins: binsOf(readSource(source, join(source.folder, name))) }] : [];
  }).filter(({ bins }) => bins.length > 10);
  if (found.length === 0) return console.error(`No table for ${star.name}`);
  const [{ source, name, bins }, ...others] = found;
  const notes = [`Source: ${source.credit}; ${name}, in ${source.vacuum ? 'vacuum' : 'air'}.`];
  const extension = others.map((o) => ({ ...o, bins: redExtension(bins, o.bins) })).find((o) => o.bins.length > 0);
  if (extension) notes.push(`From ${extension.bins[0].wave}, scaled: ${extension.source.credit}; ${extension.name}.`);
  if (source.telluricFree) notes.push('Free of telluric absorption.');
  const rows = [...bins, ...(extension?.bins ?? [])].map(({ wave, flux, width }) => {
    const magnitude = -2.5 * Math.log10((flux * wave * wave) / 2.99792458e18) - 48.6;
    return [Number(wave.toFixed(1)), magnitude.toFixed(3), Number(width.toFixed(1))].join('\t');
  });
  const head = [star.name, ...notes, 'wavelength (Angstrom, air)\tAB magnitude\twidth'].map((line) => `# ${line}`);
  writeFileSync(join('data/standards/flux', fluxFileOf(star)), [...head, ...rows, ''].join('\n'));
}

const SITES = {
  'cerro-tololo': 'ctio',
  'kitt-peak': 'kpno',
  'la-palma': 'lapalma',
  'la-silla': 'lasilla',
  'mauna-kea': 'mko',
  lick: 'mtham',
  palomar: 'palomar',
  paranal: 'paranal',
};

function readExtinction(site: string) {
  const [wave, value] = textColumns(join(pypeit, 'extinction', `${site}extinct.dat`));
  // Beyond these, the files hold padding and not measurements.
  return curveOf(
    wave,
    value.map((each, row) => (wave[row] >= (site === 'mko' ? 3200 : BLUEST) && wave[row] <= REDDEST ? each : NaN)),
  );
}

/** Beyond its own ends a curve follows La Palma's, which is a model of the whole range. */
function writeExtinction(name: string, site: string): void {
  const [{ wave, value }, model] = [readExtinction(site), readExtinction('lapalma')];
  const modelAt = (at: number) => interpolate(model.wave, model.value, at);
  const rows: string[] = [];
  for (let at = BLUEST; at <= REDDEST; at += at < 3400 ? 20 : 50) {
    const known = Math.max(wave[0], Math.min(wave[wave.length - 1], at));
    rows.push(`${at}\t${(interpolate(wave, value, known) + modelAt(at) - modelAt(known)).toFixed(4)}`);
  }
  const head = `# Tabulated from ${wave[0]} to ${wave[wave.length - 1]}; see README.md.\n# wavelength (Angstrom, air)\tmagnitudes per airmass`;
  writeFileSync(`data/extinction/${name}.tsv`, [head, ...rows, ''].join('\n'));
}

const stars = parseStandardStars(readFileSync('data/standards/stars.tsv', 'utf8'));
for (const star of stars) writeStandard(star, stars);
for (const [name, site] of Object.entries(SITES)) writeExtinction(name, site);
