import { evaluatePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { convertOffset, LOCATE_DEFAULTS, locateArcLines } from '../../spectro/wavelength/locate/index.js';
import type {
  ArcSpectra,
  ArcSpectrum,
  LocateSettings,
  Location,
  OffsetUnits,
} from '../../spectro/wavelength/locate/index.js';

export type Spectrum = ArcSpectrum & { slit: number; start: number };

/** What is decided for each slit of one arc, and where that puts the current slit's lines. */
export class Locator {
  index = 0;
  spectrum!: Spectrum;
  settings!: LocateSettings;
  location!: Location;
  /** What the spectra after this one start from. */
  carried: LocateSettings = { ...LOCATE_DEFAULTS, xcor: true };
  private readonly accepted: LocateSettings[] = [];

  constructor(readonly arc: ArcSpectra) {
    this.open();
  }

  get isLast(): boolean {
    return this.index === this.arc.spectra.length - 1;
  }

  get middle(): number {
    return this.spectrum.start + (this.spectrum.flux.length - 1) / 2;
  }

  wavelengthAt(pixel: number): number | undefined {
    const relation = this.location.dispersion ?? this.location.prediction;
    return relation && evaluatePolynomial(relation, pixel);
  }

  /** Changes settings of this spectrum and the later ones. */
  set(changes: LocateSettings): void {
    this.carried = { ...this.carried, ...changes };
    this.change(changes);
  }

  setUnits(to: OffsetUnits): void {
    const { guess } = this.spectrum;
    const convert = ({ offset, units: from = 'pixel' }: LocateSettings) =>
      offset && guess ? convertOffset(offset, { from, to }, guess, this.middle) : offset;
    this.carried = { ...this.carried, units: to, offset: convert(this.carried) };
    this.change({ units: to, offset: convert(this.settings) });
  }

  /** Sets the zero point, or finds it by cross-correlation, in place of named lines. False without an earlier solution. */
  setZeroPoint(offset?: number): boolean {
    if (offset !== undefined) this.carried.offset = offset;
    if (this.spectrum.guess) this.change({ offset, xcor: offset === undefined, named: [] });
    return this.spectrum.guess !== undefined;
  }

  name(pixel: number, wavelength: number): void {
    const others = this.settings.named?.filter((line) => Math.abs(line.pixel - pixel) > 1) ?? [];
    this.change({ named: [...others, { pixel: Number(pixel.toFixed(2)), wavelength }] });
  }

  forget(pixel: number): void {
    this.change({ named: this.settings.named?.filter((line) => line.pixel !== pixel) });
  }

  /** Takes a line out of the fit, or puts a removed one back. */
  toggle({ wavelength, status }: Location['located'][number]): void {
    const { removed = [] } = this.settings;
    const distances = removed.map((each) => Math.abs(each - wavelength));
    const restored = distances.indexOf(Math.min(...distances));
    this.change({
      removed: status === 'removed' ? removed.toSpliced(restored, 1) : [...removed, Number(wavelength.toFixed(3))],
    });
  }

  next(): void {
    this.accepted[this.index++] = this.settings;
    this.open(this.location.dispersion ?? this.spectrum.guess);
  }

  /** The parameters with which the recipe repeats what was seen, and does the remaining spectra alike. */
  parameters(): { slits: object[] } {
    const decided = [...this.accepted, this.settings];
    const slits = this.arc.spectra.map(({ slit, lamps }, index) => {
      const { named = [], ...settings } = decided[index] ?? { lamps, ...this.carried };
      return { slit, ...settings, lines: named.map(({ pixel, wavelength }) => `${pixel}:${wavelength}`) };
    });
    return { slits };
  }

  private open(previous?: Polynomial): void {
    const { flux, saturated: pixels, guess = previous, lamps, ...place } = this.arc.spectra[this.index];
    const saturated = new Uint8Array(flux.length);
    for (const pixel of pixels) saturated[pixel] = 1;
    this.spectrum = { ...place, flux: Float64Array.from(flux, (value) => value ?? NaN), saturated, guess };
    this.settings = { lamps, ...this.carried };
    this.change({});
  }

  private change(changes: LocateSettings): void {
    this.settings = { ...this.settings, ...changes };
    this.location = locateArcLines(this.spectrum, this.arc.catalog, this.settings);
    // A zero point stays until it is asked for again.
    if (this.location.width) this.settings = { ...this.settings, xcor: false, offset: this.location.offset };
  }
}
