export interface SpectralLine {
  /** Angstrom, in air. */
  wavelength: number;
  /** Relative to the other lines of the same species. */
  strength: number;
  /** Such as `Ar I`, `Ar II` or `OH`. */
  species: string;
}

/** Lines in rising wavelength, by lamp (`He`, `Ne`, ...) and for `sky`. */
export type LineCatalog = Readonly<Record<string, readonly SpectralLine[]>>;

/** Reads one of the tables in data/lines: wavelength, strength and species, separated by tabs. */
export function parseLineList(text: string): SpectralLine[] {
  return Array.from(text.matchAll(/^(\d[^\t\r\n]*)(?:\t([^\t\r\n]*))?(?:\t([^\t\r\n]*))?/gm), (cells) => ({
    wavelength: Number(cells[1]),
    strength: Number(cells[2]),
    species: cells[3],
  }));
}
