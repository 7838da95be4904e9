import type { ExposureOptions, SourceOptions } from './options.js';
import type { Slit } from './slit.js';
import { blackBody, imageSpectrum } from './spectrum.js';

/** The FWHM of a Moffat profile of index 4, summed across the slit, over its core radius. */
const FWHM_PER_CORE = 2 * Math.sqrt(2 ** (1 / 3.5) - 1);

/** One source in one column of the ideal frame. */
export interface SourceColumn {
  y: number;
  wavelength: number;
  /** The first row of `electrons` and `shares`. */
  firstRow: number;
  /** Expected in each row, after the slit's transmission. */
  electrons: Float64Array;
  /** `electrons` over `flux`; the continuum's shape where there is no flux. */
  shares: Float64Array;
  /** Electrons in the column, for a slit that transmits evenly. */
  flux: number;
}

/** The share of a point source that falls below `distance`, in core radii. */
function moffatBelow(distance: number): number {
  const z = distance / Math.sqrt(1 + distance * distance);
  return 0.5 + (z * (15 + z * z * (3 * z * z - 10))) / 16;
}

function moffatShare(distance: number, fwhm: number): number {
  const core = fwhm / FWHM_PER_CORE;
  return moffatBelow((distance + 0.5) / core) - moffatBelow((distance - 0.5) / core);
}

/** The parts of a source's light that have different widths along the slit. */
function componentsOf(source: SourceOptions, slit: Slit) {
  const { continuum, temperature = 6000, lines = [], share = () => 1 } = source;
  const smooth = source.spectrum ?? blackBody(slit, temperature, continuum);
  const factors = new Set([1, ...lines.map((line) => line.widthFactor ?? 1)]);
  return [...factors].map((widthFactor) => ({
    widthFactor,
    spectrum: imageSpectrum(
      slit,
      widthFactor === 1 ? (wavelength) => smooth(wavelength) * share(wavelength) : () => 0,
      lines
        .filter((line) => (line.widthFactor ?? 1) === widthFactor)
        .map((line) => [line.wavelength, line.electrons * share(line.wavelength)]),
    ),
  }));
}

export function imageSource(
  source: SourceOptions,
  slit: Slit,
  exposure: ExposureOptions,
  height: number,
): SourceColumn[] {
  const components = componentsOf(source, slit);
  return Array.from({ length: slit.columns }, (_, x) => {
    const center = slit.centerAt(x);
    const offset = source.offset + exposure.refraction * slit.unit(x);
    const wavelength = slit.wavelengthAt(slit.spectralCoordinate(x, offset) - exposure.flexure);
    const seeing = exposure.seeing * (wavelength / slit.options.centralWavelength) ** -0.2;
    const [firstRow, lastRow] = slit.rowsAt(x, height);
    const electrons = new Float64Array(Math.max(0, lastRow - firstRow + 1));
    let flux = 0;
    for (let row = 0; row < electrons.length; row++) {
      const s = firstRow + row - center;
      const t = slit.spectralCoordinate(x, s) - exposure.flexure;
      let arriving = 0;
      for (const { spectrum, widthFactor } of components) {
        arriving += spectrum(t) * moffatShare(s - offset, seeing * widthFactor);
      }
      flux += arriving;
      electrons[row] = arriving * slit.transmission(s);
    }
    const shares = electrons.map((value, row) =>
      flux > 1e-6 ? value / flux : moffatShare(firstRow + row - center - offset, seeing),
    );
    return { y: center + offset, wavelength, firstRow, electrons, shares, flux };
  });
}
