import { Refusal } from '../../verdict.js';
import type { LineCatalog, SpectralLine } from '../line-list.js';

/** The lines of one species in one lamp. Strengths compare within an emitter, never between two. */
export interface Emitter {
  lamp: string;
  species: string;
  /** In rising wavelength. */
  lines: SpectralLine[];
}

/** What a spectrograph sees of one or more lines of an emitter that it cannot part. */
export interface Feature {
  wavelength: number;
  logStrength: number;
  /** The uncertainty of `wavelength` in Angstrom, given that the strengths in a blend are loosely known. */
  spread: number;
  /** An index into the emitters. */
  emitter: number;
}

/** The catalog's own names for lamps given in any case. */
export function resolveLamps(catalog: LineCatalog, lamps: readonly string[] = []): string[] {
  const known = Object.keys(catalog);
  const names = lamps.map((lamp) => {
    const name = known.find((candidate) => candidate.toLowerCase() === lamp.toLowerCase());
    if (name) return name;
    throw new Refusal('unknown-lamp', `There is no line list for the lamp "${lamp}". Known: ${known.join(', ')}.`);
  });
  return [...new Set(names)];
}

export function emittersOf(catalog: LineCatalog, lamps: readonly string[] = Object.keys(catalog)): Emitter[] {
  return lamps.flatMap((lamp) => {
    const usable = catalog[lamp].filter((line) => line.strength > 0 && line.wavelength > 0);
    usable.sort((a, b) => a.wavelength - b.wavelength);
    const species = [...new Set(usable.map((line) => line.species))];
    return species.map((name) => ({ lamp, species: name, lines: usable.filter((line) => line.species === name) }));
  });
}

/** Lines closer than this many widths show one peak. */
const BLEND_DISTANCE = 0.85;

/** An emitter's lines as columns, with their indices from the strongest down. */
interface Columns {
  wavelengths: Float64Array;
  strengths: Float64Array;
  byStrength: number[];
}

function columnsOf({ lines }: Emitter): Columns {
  const strengths = new Float64Array(lines.map((line) => line.strength));
  return {
    wavelengths: new Float64Array(lines.map((line) => line.wavelength)),
    strengths,
    byStrength: lines.map((_, index) => index).sort((a, b) => strengths[b] - strengths[a]),
  };
}

/** The feature that a line makes with those of its neighbours that are not yet taken. */
function blendAround(columns: Columns, taken: Uint8Array, lead: number, emitter: number, resolution: number): Feature {
  const { wavelengths, strengths } = columns;
  const centre = wavelengths[lead];
  const reach = BLEND_DISTANCE * resolution;
  let first = lead;
  while (first > 0 && centre - wavelengths[first - 1] < reach) first--;
  let strength = 0;
  let moment = 0;
  let squares = 0;
  for (let i = first; i < wavelengths.length && wavelengths[i] - centre < reach; i++) {
    if (taken[i]) continue;
    taken[i] = 1;
    const offset = wavelengths[i] - centre;
    const share = strengths[i] * Math.exp(-0.7 * (offset / resolution) ** 2);
    strength += share;
    moment += share * offset;
    squares += (share * offset) ** 2;
  }
  const spread = (0.4 * Math.sqrt(squares)) / strength;
  return { wavelength: centre + moment / strength, logStrength: Math.log(strength), spread, emitter };
}

/** Strong lines take their neighbours first. The features stand in the order of their leading lines. */
function blendEmitter(columns: Columns, emitter: number, resolution: number): Feature[] {
  const taken = new Uint8Array(columns.byStrength.length);
  const features = columns.byStrength.map((): Feature | undefined => undefined);
  columns.byStrength.forEach((lead) => {
    if (!taken[lead]) features[lead] = blendAround(columns, taken, lead, emitter, resolution);
  });
  return features.filter((feature) => feature !== undefined);
}

/** The emitters' features at any resolution, each table made when first asked for. */
export class FeatureTables {
  private readonly tables = new Map<number, Feature[]>();

  private readonly columns: Columns[];

  constructor(readonly emitters: readonly Emitter[]) {
    this.columns = emitters.map(columnsOf);
  }

  /** In rising wavelength, for lines about `resolution` Angstrom wide. */
  at(resolution: number): Feature[] {
    const step = Math.round(4 * Math.log(resolution));
    let table = this.tables.get(step);
    if (!table) {
      const blended = this.columns.map((columns, index) => blendEmitter(columns, index, Math.exp(step / 4)));
      table = ([] as Feature[]).concat(...blended);
      this.tables.set(
        step,
        table.sort((a, b) => a.wavelength - b.wavelength),
      );
    }
    return table;
  }
}

/** Slits and arcs share a catalog, and blending it costs more than a fit. */
const tableCache = new WeakMap<LineCatalog, Map<string, FeatureTables>>();

/** The tables of these lamps, or of all if none is named. */
export function tablesFor(catalog: LineCatalog, lamps: readonly string[] = []): FeatureTables {
  const byLamps = tableCache.get(catalog) ?? new Map<string, FeatureTables>();
  const tables =
    byLamps.get(lamps.join()) ?? new FeatureTables(emittersOf(catalog, lamps.length > 0 ? lamps : undefined));
  tableCache.set(catalog, byLamps.set(lamps.join(), tables));
  return tables;
}

/** The index of the first of the sorted lines at or above `wavelength`. */
export function firstFrom(lines: readonly { wavelength: number }[], wavelength: number): number {
  let low = 0;
  let high = lines.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lines[middle].wavelength < wavelength) low = middle + 1;
    else high = middle;
  }
  return low;
}
