import type { Detector } from './detector.js';
import { fillSlits, skySpectrum } from './illumination.js';
import type { ExposureOptions } from './options.js';
import type { Slit } from './slit.js';
import { imageSource } from './source.js';
import { objectTruth, type ObjectTruth } from './truth.js';

/** Bent bands a few tens of pixels apart, fixed on the detector. */
function addFringes(sky: Float64Array, length: number, depth: number): void {
  for (let i = 0; i < sky.length; i++) {
    const x = i % length;
    const y = (i - x) / length;
    sky[i] *= 1 + depth * Math.sin(x / 6 + y / 4 + 2 * Math.sin(x / 70 - y / 23));
  }
}

/** The light of the sky and the sources of one exposure, and the truth about each source. */
export function renderScene(
  exposure: ExposureOptions,
  slits: Slit[],
  detector: Detector,
): { light: Float64Array; objects: ObjectTruth[] } {
  const { length, height } = detector.options;
  const sky = fillSlits(slits, (slit) => skySpectrum(slit, exposure.sky), detector.options, exposure.flexure);
  if (exposure.fringes) addFringes(sky, length, exposure.fringes);
  const light = sky.slice();
  const sources = exposure.sources.map((source) => {
    const id = source.slit ?? slits[0].options.id;
    const slit = slits.find(({ options }) => options.id === id);
    if (!slit) throw new RangeError(`A source of ${exposure.name} is in slit ${id}, which the night does not have.`);
    const columns = imageSource(source, slit, exposure, height);
    columns.forEach(({ firstRow, electrons }, x) => {
      for (let row = 0; row < electrons.length; row++) light[(firstRow + row) * length + x] += electrons[row];
    });
    return { id, columns };
  });
  const scene = { sky, light, exposureTime: exposure.exposureTime };
  return { light, objects: sources.map(({ id, columns }) => objectTruth(id, columns, scene, detector)) };
}
