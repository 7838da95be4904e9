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

function blendEmitter({ lines }: Emitter, emitter: number, resolution: number): Feature[] {
  const taken = new Uint8Array(lines.length);
  const features: Feature[] = [];
  for (const lead of [...lines.keys()].sort((a, b) => lines[b].strength - lines[a].strength)) {
    if (taken[lead]) continue;
    const offsetOf = (index: number) => lines[index].wavelength - lines[lead].wavelength;
    let first = lead;
    while (first > 0 && -offsetOf(first - 1) < BLEND_DISTANCE * resolution) first--;
    let [strength, moment] = [0, 0];
    let squares = 0;
    for (let i = first; i < lines.length && offsetOf(i) < BLEND_DISTANCE * resolution; i++) {
      if (taken[i]) continue;
      taken[i] = 1;
      const share = lines[i].strength * Math.exp(-0.7 * (offsetOf(i) / resolution) ** 2);
      strength += share;
      moment += share * offsetOf(i);
      squares += (share * offsetOf(i)) ** 2;
    }
    const wavelength = lines[lead].wavelength + moment / strength;
    features.push({
      wavelength,
      logStrength: Math.log(strength),
      spread: (0.4 * Math.sqrt(squares)) / strength,
      emitter,
    });
  }
  return features;
}

/** The emitters' features at any resolution, each table made when first asked for. */
export class FeatureTables {
  private readonly tables = new Map<number, Feature[]>();

  constructor(readonly emitters: readonly Emitter[]) {}

  /** In rising wavelength, for lines about `resolution` Angstrom wide. */
  at(resolution: number): Feature[] {
    const step = Math.round(4 * Math.log(resolution));
    let table = this.tables.get(step);
    if (!table) {
      table = this.emitters.flatMap((emitter, index) => blendEmitter(emitter, index, Math.exp(step / 4)));
      this.tables.set(
        step,
        table.sort((a, b) => a.wavelength - b.wavelength),
      );
    }
    return table;
  }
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
