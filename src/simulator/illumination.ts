import { LAMP_LINES, SKY_LINES, type Line } from './lines.js';
import type { CalibrationOptions, DetectorOptions } from './options.js';
import type { Slit } from './slit.js';
import { blackBody, imageSpectrum, lineShare, throughput, type Spectrum } from './spectrum.js';

const FLAT_LAMP_KELVIN = 3200;
/** The arc's continuum over the peak of a line of strength 100. */
const ARC_CONTINUUM = 5e-4;

/** Electrons per pixel of the ideal frame from light that fills every slit. */
export function fillSlits(
  slits: Slit[],
  spectrumOf: (slit: Slit) => Spectrum,
  { length, height }: DetectorOptions,
  flexure = 0,
): Float64Array {
  const light = new Float64Array(length * height);
  for (const slit of slits) {
    const spectrum = spectrumOf(slit);
    for (let x = 0; x < length; x++) {
      const center = slit.centerAt(x);
      const [first, last] = slit.rowsAt(x, height);
      for (let y = first; y <= last; y++) {
        const s = y - center;
        light[y * length + x] += slit.transmission(s) * spectrum(slit.spectralCoordinate(x, s) - flexure);
      }
    }
  }
  return light;
}

export function flatSpectrum(slit: Slit, { flatLevel }: CalibrationOptions): Spectrum {
  const shape = imageSpectrum(slit, blackBody(slit, FLAT_LAMP_KELVIN, 1), []);
  let peak = 0;
  for (let t = 0; t < slit.columns; t++) peak = Math.max(peak, shape(t));
  return (t) => (flatLevel * shape(t)) / peak;
}

export function arcSpectrum(slit: Slit, { arcLevel, arcLines, lamps }: CalibrationOptions): Spectrum {
  const lines = arcLines ?? lamps.flatMap((lamp): readonly Line[] => LAMP_LINES[lamp]);
  const perStrength = arcLevel / 100 / lineShare(0, slit.options);
  return imageSpectrum(
    slit,
    blackBody(slit, FLAT_LAMP_KELVIN, ARC_CONTINUUM * arcLevel),
    lines.map(([wavelength, strength]) => [wavelength, strength * perStrength]),
  );
}

export function skySpectrum(slit: Slit, level: number): Spectrum {
  const continuum = (wavelength: number) => (level / slit.options.dispersion) * throughput(slit, wavelength);
  return imageSpectrum(
    slit,
    continuum,
    SKY_LINES.map(([wavelength, width]) => [wavelength, width * continuum(wavelength)]),
  );
}
