import { findColumn, type Table } from '../../../formats/index.js';
import { Refusal } from '../../../spectro/verdict.js';
import type { LineCatalog, SpectralLine } from '../../../spectro/wavelength/line-list.js';
import { inputsTagged, type StepContext } from '../../steps/inputs.js';
import { angstromsIn, asFitsTable, inAngstrom } from '../../steps/user-table.js';
import type { NamedHeader } from '../check-setup.js';
import { firstTable, requiredColumn, withCalibration } from '../read-product.js';

export interface ArcCatalog {
  catalog: LineCatalog;
  /** The wavelengths of the user's catalog, rising; absent with the built-in lists. */
  listed?: number[];
}

/** Angstrom within which a listed line is taken for a built-in one. */
const SAME_LINE = 0.15;
/** Angstrom within which a line that is to be ignored takes built-in neighbours with it, as they blend. */
const IGNORED_REACH = 1;
const FEWEST_LINES = 5;

/** The wavelengths of a catalog's lines that are in one of the sets. Without a column LINE_SET all are standard. */
export function listedLines(table: Table, sets: readonly string[]): number[] {
  const setOf = findColumn(table, 'LINE_SET')?.values;
  return [
    ...inAngstrom(requiredColumn(table, 'WLEN'), angstromsIn({ name: 'WLEN', unit: findColumn(table, 'WLEN')?.unit })),
  ]
    .filter((wavelength, row) => wavelength > 0 && sets.includes(String(setOf?.[row] ?? 'standard').trim()))
    .sort((a, b) => a - b);
}

function nearestTo(target: number, wavelengths: readonly number[]): number {
  return wavelengths.reduce(
    (best, next) => (Math.abs(next - target) < Math.abs(best - target) ? next : best),
    Infinity,
  );
}

/** ESO's catalogs hold no strengths, which help to identify lines: each borrows that of the built-in line that it is. */
export function catalogOfLines(wavelengths: readonly number[], builtIn: LineCatalog): LineCatalog {
  const known = Object.entries(builtIn)
    .filter(([lamp]) => ['He', 'Ne', 'Ar', 'Hg', 'Cd'].includes(lamp))
    .flatMap(([lamp, lines]) => lines.map((line) => ({ lamp, line })))
    .sort((a, b) => b.line.strength - a.line.strength);
  const catalog: Record<string, SpectralLine[]> = {};
  for (const wavelength of wavelengths) {
    const match = known.find(({ line }) => Math.abs(line.wavelength - wavelength) < SAME_LINE);
    (catalog[match?.lamp ?? 'listed'] ??= []).push({ strength: 1, species: 'listed', ...match?.line, wavelength });
  }
  return catalog;
}

/** The line catalog among the inputs, or else the built-in lists, less the lines that are to be ignored. */
export async function loadArcCatalog(
  context: StepContext,
  frame: NamedHeader,
  choice: { used_linesets: string; ignore_lines: string },
): Promise<ArcCatalog> {
  const builtIn = context.references.lines();
  const ignored = choice.ignore_lines.split(',').filter(Boolean).map(Number);
  const input = inputsTagged(context, 'LINE_CATALOG', 'MASTER_LINECAT').at(0);
  if (!input) {
    const isKept = ({ wavelength }: SpectralLine) => ignored.every((at) => Math.abs(at - wavelength) > IGNORED_REACH);
    return {
      catalog: Object.fromEntries(Object.entries(builtIn).map(([lamp, lines]) => [lamp, lines.filter(isKept)])),
    };
  }
  const sets = choice.used_linesets.split(',').map((name) => name.trim());
  return withCalibration(asFitsTable(input, /^WLEN$/i), context, { frame, scope: 'grism' }, (hdus) => {
    const all = listedLines(firstTable(hdus), sets);
    const dropped = ignored.map((at) => nearestTo(at, all));
    const listed = all.filter((wavelength) => !dropped.includes(wavelength));
    if (listed.length >= FEWEST_LINES) return { catalog: catalogOfLines(listed, builtIn), listed };
    throw new Refusal(
      'too-few-lines',
      `Only ${listed.length} of its lines are left by used_linesets and ignore_lines, and ${FEWEST_LINES} are needed.`,
    );
  });
}
