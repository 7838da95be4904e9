// Writes the tables in data/lines from the NIST and OH tables that PypeIt 1.12 ships. See data/lines/README.md.
// Usage: npx tsx tools/derive-line-lists.ts PYPEIT/data/arc_lines
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SpectralLine } from '../src/spectro/wavelength/line-list.js';
import { vacuumToAir } from '../src/spectro/wavelength/medium.js';

interface Transition {
  wavelength: number;
  /** NIST's relative intensity, whose scale changes with the publication that it came from. */
  intensity: number;
  /** The transition probability per second. */
  rate: number;
  /** The upper level's energy in 1/cm, and its statistical weight. */
  energy: number;
  weight: number;
}

interface Source {
  species: string;
  /** The table's name, if it holds several species. */
  file?: string;
  strength(line: Transition): number;
  /** The weakest line kept, the strongest being 1000. */
  least: number;
  /** Strengths, by the nearest Angstrom, where the rule is far from what discharge lamps show. */
  estimates?: Record<number, number>;
}

/** For the first excited p levels of a noble gas, which a discharge fills almost evenly. */
const fromRate = (line: Transition, lowestEnergy: number) =>
  1e-5 * line.rate * Math.sqrt(line.weight) * Math.exp((lowestEnergy - line.energy) / 5000);

function neonStrength(line: Transition): number {
  if (line.energy < 153_000) return fromRate(line, 148_000) * (line.energy > 152_500 ? 2 : line.weight === 1 ? 0.6 : 1);
  const { wavelength, intensity } = line;
  return intensity / (wavelength > 6900 ? 600 : wavelength > 5300 ? 1000 : wavelength > 3800 ? 4000 : 400);
}

const LAMPS: Record<string, Source[]> = {
  He: [
    {
      species: 'He I',
      least: 0.5,
      strength: (l) => (l.energy < 200_000 ? l.intensity : 0),
      estimates: { 3889: 300, 4471: 100, 6678: 200, 4026: 25 },
    },
  ],
  Ne: [{ species: 'Ne I', least: 0.2, strength: neonStrength }],
  Ar: [
    // Lines that have no intensity follow the trend of those that have both it and a transition probability.
    {
      species: 'Ar I',
      least: 0.04,
      strength: (l) => l.intensity || 1.7e-5 * l.rate * Math.exp((120_000 - l.energy) / 5000),
    },
    // A few entries stand more than ten times above the rest of their multiplets.
    {
      species: 'Ar II',
      least: 20,
      strength: (l) => l.intensity / (l.intensity > 3000 ? 14 : 1),
      estimates: { 8104: 0 },
    },
  ],
  Kr: [
    {
      species: 'Kr I',
      least: 0.3,
      strength: (l) => (l.energy < 99_000 && l.rate > 0 ? fromRate(l, 91_000) : l.intensity / 40),
    },
  ],
  Xe: [
    {
      species: 'Xe I',
      least: 0.8,
      strength: (l) => l.intensity,
      estimates: {
        4501: 500,
        4525: 400,
        4583: 300,
        4624: 1000,
        4671: 2000,
        4697: 300,
        9045: 1500,
        9163: 2000,
        8952: 2000,
        8819: 10_000,
      },
    },
  ],
  Hg: [
    {
      species: 'Hg I',
      least: 0.05,
      strength: (l) => l.intensity / (l.energy > 76_000 && l.wavelength > 3500 ? 20 : 1),
      estimates: { 4916: 40, 5461: 12_000, 5770: 1500, 5791: 1500 },
    },
  ],
  Cd: [
    {
      species: 'Cd I',
      least: 2,
      strength: (l) => l.intensity / (l.energy > 60_000 ? 30 : 3),
      estimates: { 3261: 400, 4678: 400, 4800: 800, 5086: 1000, 6438: 300, 7346: 20 },
    },
  ],
  Zn: [
    {
      species: 'Zn I',
      least: 5,
      strength: (l) => l.intensity / (l.energy > 63_000 ? 30 : 5),
      estimates: { 4680: 350, 4722: 750, 4811: 1000, 6362: 200 },
    },
  ],
  Cu: [{ species: 'Cu I', least: 8, strength: (l) => l.intensity * Math.exp((30_000 - l.energy) / 12_000) }],
  Fe: [{ species: 'Fe I', least: 8, strength: (l) => l.intensity * Math.exp((26_000 - l.energy) / 20_000) }],
  Th: [
    { species: 'Th I', file: 'ThAr', least: 25, strength: (l) => l.intensity },
    { species: 'Th II', file: 'ThAr', least: 45, strength: (l) => l.intensity, estimates: { 4227: 0 } },
  ],
};

/** Airglow and street light at a dark site, with 5577 at 100. */
const ATOMIC_SKY: [number, number, string][] = [
  [4046.563, 1.5, 'Hg I'],
  [4358.335, 3, 'Hg I'],
  [5197.902, 1, 'N I'],
  [5200.257, 0.7, 'N I'],
  [5460.75, 3, 'Hg I'],
  [5577.339, 100, 'O I'],
  [5769.61, 0.6, 'Hg I'],
  [5790.67, 0.6, 'Hg I'],
  [5889.951, 16, 'Na I'],
  [5895.924, 10, 'Na I'],
  [6300.304, 45, 'O I'],
  [6363.776, 15, 'O I'],
];
const OH_TO_SKY_SCALE = 25;
const FAINTEST_ECHELLE_LINE = 30;

const firstNumber = (text = '') => Number(/\d[\d.]*(e[+-]\d+)?/.exec(text)?.[0] ?? NaN);

function readRows(path: string): string[][] {
  const rows = readFileSync(path, 'utf8').split('\n');
  return rows
    .filter((row) => row.includes('|') && !row.startsWith('#'))
    .map((row) => row.split('|').map((cell) => cell.trim()));
}

function readNist(folder: string, species: string, file?: string): Transition[] {
  const [header, ...all] = readRows(join(folder, 'NIST', `${file ?? species.replace(' ', '')}_vacuum.ascii`));
  const rows = file ? all.filter(([name]) => name === species) : all;
  const [observed, ritz, intensity, rate, levels] = ['Observed', 'Ritz', 'Rel.', 'Aki', 'Ei'].map((name) =>
    header.findIndex((title) => title.startsWith(name)),
  );
  return rows.map((cells) => {
    const [numerator, denominator = 1] = (cells[levels + 6] ?? '').split('/').map(firstNumber);
    return {
      wavelength: vacuumToAir(firstNumber(cells[observed]) || firstNumber(cells[ritz])),
      intensity: firstNumber(cells[intensity]),
      rate: firstNumber(cells[rate]),
      energy: firstNumber(cells[levels]?.split('-')[1]),
      weight: (2 * numerator) / denominator + 1,
    };
  });
}

const inRange = ({ wavelength }: { wavelength: number }) => wavelength >= 3000 && wavelength <= 11_000;

function deriveSpecies(folder: string, { species, file, strength, least, estimates = {} }: Source): SpectralLine[] {
  const transitions = readNist(folder, species, file)
    .filter(inRange)
    .sort((a, b) => (b.intensity || 0) - (a.intensity || 0));
  const unused = new Map(Object.entries(estimates));
  const lines = new Map<string, SpectralLine>();
  for (const line of transitions) {
    const [key, nearest] = [line.wavelength.toFixed(3), line.wavelength.toFixed(0)];
    // The components of one observed line repeat its wavelength and intensity.
    if (lines.has(key)) continue;
    lines.set(key, { wavelength: line.wavelength, strength: unused.get(nearest) ?? (strength(line) || 0), species });
    unused.delete(nearest);
  }
  if (unused.size > 0) throw new Error(`${species} has no line at ${[...unused.keys()].join(', ')}`);
  const strongest = Math.max(...[...lines.values()].map((line) => line.strength));
  return [...lines.values()]
    .map((line) => ({ ...line, strength: (1000 * line.strength) / strongest }))
    .filter((line) => line.strength >= least);
}

/**
 * Thorium and argon on one scale, that of NIST's thorium intensities, and deep enough to predict blends.
 * `strongest` is the strength of each species' strongest line on it.
 */
function deriveEchelleList(folder: string): SpectralLine[] {
  const [argonI, argonII] = LAMPS.Ar;
  const thorium = LAMPS.Th.map((source) => ({
    source,
    strongest: Math.max(...readNist(folder, source.species, source.file).map((line) => line.intensity || 0)),
  }));
  return [...thorium, { source: argonI, strongest: 2e6 }, { source: argonII, strongest: 5e4 }].flatMap(
    ({ source, strongest }) =>
      deriveSpecies(folder, { ...source, least: (1000 * FAINTEST_ECHELLE_LINE) / strongest }).map((line) => ({
        ...line,
        strength: (line.strength * strongest) / 1000,
      })),
  );
}

function deriveSky(folder: string): SpectralLine[] {
  const hydroxyl = readRows(join(folder, 'lists/OH_MODS_lines.dat')).map((cells) => ({
    wavelength: vacuumToAir(Number(cells[1])),
    strength: OH_TO_SKY_SCALE * Number(cells[5]),
    species: 'OH',
  }));
  return [
    ...hydroxyl.filter(inRange),
    ...ATOMIC_SKY.map(([wavelength, strength, species]) => ({ wavelength, strength, species })),
  ];
}

function writeList(name: string, lines: SpectralLine[], decimals = 3): void {
  const rows = lines
    .sort((a, b) => a.wavelength - b.wavelength)
    .map((line) => `${line.wavelength.toFixed(decimals)}\t${Number(line.strength.toPrecision(2))}\t${line.species}\n`);
  const path = join(import.meta.dirname, '../data/lines', `${name}.tsv`);
  writeFileSync(path, `# Angstrom in air. Sources: README.md\nwavelength\tstrength\tspecies\n${rows.join('')}`);
}

const folder = process.argv[2];
if (!folder) throw new Error("Give the arc_lines folder of PypeIt's data.");
for (const [lamp, sources] of Object.entries(LAMPS))
  writeList(
    lamp,
    sources.flatMap((source) => deriveSpecies(folder, source)),
  );
writeList('sky', deriveSky(folder));
writeList('echelle/ThAr', deriveEchelleList(folder), 4);
