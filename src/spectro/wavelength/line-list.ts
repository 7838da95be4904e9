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
