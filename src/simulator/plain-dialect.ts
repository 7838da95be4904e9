import { Header, writeFits } from '../formats/index.js';
import type { Readout } from './detector.js';
import type { ExposureOptions, Night } from './options.js';

export type SimulatedKind = 'bias' | 'dark' | 'flat' | 'arc' | 'standard' | 'science';

/** What a header can say of one frame. */
export interface Observation {
  kind: SimulatedKind;
  start: Date;
  exposureTime: number;
  exposure?: Pick<ExposureOptions, 'target' | 'ra' | 'dec' | 'airmass'>;
}

/** What a header can say of the whole night. */
interface Setup extends Pick<Night, 'detector' | 'header'> {
  slits: { width: number }[];
  calibrations: { lamps: string[] };
}

const ARCSEC_PER_PIXEL = 0.3;
const SITE = { longitude: -70.73, latitude: -29.26, elevation: 2400 };

/** A raw file of an instrument that has no profile and uses the common keywords. */
export function writePlainFrame(observation: Observation, readouts: Readout[], night: Setup): Uint8Array {
  const cards = observationCards(observation, night);
  if (readouts.length === 1) {
    const header = Header.from({ ...cards, ...amplifierCards(readouts[0], night), ...night.header });
    return writeFits([{ header, image: readouts[0] }]);
  }
  const extensions = readouts.map((readout, index) => ({
    name: `AMP${index + 1}`,
    header: Header.from({
      ...amplifierCards(readout, night),
      DETSEC: section(readout.firstColumn, readout.columns, readout.height),
    }),
    image: readout,
  }));
  return writeFits([{ header: Header.from({ ...cards, ...night.header }) }, ...extensions]);
}

function observationCards({ kind, start, exposureTime, exposure }: Observation, night: Setup) {
  return {
    INSTRUME: 'SIMSPEC',
    IMAGETYP: kind === 'science' ? 'OBJECT' : kind.toUpperCase(),
    OBJECT: exposure?.target ?? kind,
    'DATE-OBS': start.toISOString().slice(0, -1),
    EXPTIME: exposureTime,
    GRISM: 'SIM300',
    SLIT: Number((night.slits[0].width * ARCSEC_PER_PIXEL).toFixed(2)),
    LAMPS: kind === 'arc' ? night.calibrations.lamps.join(',') : undefined,
    DISPAXIS: night.detector.transposed ? 2 : 1,
    SATURATE: night.detector.saturation,
    RA: exposure?.ra,
    DEC: exposure?.dec,
    AIRMASS: exposure?.airmass,
    'OBSGEO-L': SITE.longitude,
    'OBSGEO-B': SITE.latitude,
    'OBSGEO-H': SITE.elevation,
  };
}

function amplifierCards({ gain, readNoise, columns, height }: Readout, { detector }: Setup) {
  return {
    GAIN: gain,
    RDNOISE: readNoise,
    DATASEC: section(detector.prescan, columns, height),
    BIASSEC: detector.overscan > 0 ? section(detector.prescan + columns, detector.overscan, height) : undefined,
  };
}

const section = (firstColumn: number, columns: number, rows: number) =>
  `[${firstColumn + 1}:${firstColumn + columns},1:${rows}]`;
