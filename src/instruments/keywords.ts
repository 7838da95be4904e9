import { type HeaderValues, parseNumber, readSources, type Source } from './header-values.js';

/** The usual spellings of each fact, best first. A profile's list for a fact replaces the one here. */
// prettier-ignore
export const USUAL_KEYWORDS = {
  instrument: ['INSTRUME'],
  type: ['ESO DPR TYPE', 'IMAGETYP', 'OBSTYPE', 'IMGTYPE', 'FRAMETYP', 'EXPTYPE', 'DATA-TYP'],
  target: ['OBJECT', 'ESO OBS TARG NAME', 'TARGNAME', 'OBJNAME', 'TARGET'],
  exposureTime: ['EXPTIME', 'EXPOSURE', 'EXP_TIME', 'EXPOSED', 'ITIME', 'TTIME'],
  date: ['DATE-OBS', 'DATE_OBS', 'DATE-BEG', 'UTDATE', 'UT-DATE'],
  time: ['UTSTART', 'TIME-OBS', 'UT-START', 'UTC-OBS', 'UT', 'UTC', 'UT-TIME'],
  mjd: ['MJD-OBS', 'MJD-BEG', 'MJD_OBS', 'MJD'],
  ra: ['RA', 'OBJCTRA', 'TELRA', 'CAT-RA', 'RA_DEG'],
  dec: ['DEC', 'OBJCTDEC', 'TELDEC', 'CAT-DEC', 'DEC_DEG'],
  equinox: ['EQUINOX', 'EPOCH'],
  airmass: ['AIRMASS', 'SECZ'],
  airmassStart: ['ESO TEL AIRM START', 'AMSTART'],
  airmassEnd: ['ESO TEL AIRM END', 'AMEND'],
  longitude: ['ESO TEL GEOLON', 'OBSGEO-L', 'LONGITUD', 'SITELONG', 'LONG-OBS', 'OBS-LONG', 'GEOLON'],
  latitude: ['ESO TEL GEOLAT', 'OBSGEO-B', 'LATITUDE', 'SITELAT', 'LAT-OBS', 'OBS-LAT', 'GEOLAT'],
  // ALTITUDE and ELEVATIO are left out: many telescopes use them for the pointing.
  elevation: ['ESO TEL GEOELEV', 'OBSGEO-H', 'HEIGHT', 'SITEELEV', 'SITEALT', 'ALT-OBS', 'OBS-ELEV', 'GEOELEV'],
  disperser: ['ESO INS GRIS1 NAME', 'ESO INS GRAT1 NAME', 'GRISM', 'GRATING', 'DISPERSR', 'GRISNAME', 'GRANAME'],
  setting: ['CENWAVE', 'CENTWAVE', 'ESO INS GRAT1 WLEN', 'GRANGLE', 'GRATANG', 'GRATTILT'],
  filter: ['ESO INS FILT1 NAME', 'FILTER', 'FILTER1'],
  mask: ['ESO INS MASK ID', 'MASKID', 'MASKNAME', 'SLITMASK', 'MASK'],
  slitWidth: ['SLITWID', 'SLITWIDT', 'ESO INS SLIT WID', 'ESO INS SLIT1 WID', 'SLIT', 'SLITNAME', 'APERTURE'],
  lamps: ['LAMPS', 'LAMP', 'ARCLAMP', 'COMPLAMP'],
  /** Angstrom per binned pixel. */
  dispersion: [],
  binningX: ['ESO DET WIN1 BINX', 'CCDXBIN', 'XBINNING', 'DETXBIN', 'BINX', { keyword: 'CCDSUM', pattern: '^(\\d+)' }, { keyword: 'BINNING', pattern: '^(\\d+)' }],
  binningY: ['ESO DET WIN1 BINY', 'CCDYBIN', 'YBINNING', 'DETYBIN', 'BINY', { keyword: 'CCDSUM', pattern: '(\\d+)$' }, { keyword: 'BINNING', pattern: '(\\d+)$' }],
  /** Frames share a window, or a read-out mode, when they agree in all of these. */
  window: ['ESO DET CHIP1 ID', 'ESO DET WIN1 STRX', 'ESO DET WIN1 STRY', 'CCDSEC'],
  readout: ['ESO DET READ SPEED', 'READMODE', 'CCDSPEED'],
  // ESO's GAIN is adu per electron, and CONAD its inverse.
  gain: ['ESO DET OUT1 CONAD', 'EGAIN', 'GAIN', 'CCDGAIN'],
  readNoise: ['ESO DET OUT1 RON', 'RDNOISE', 'READNOIS', 'RON'],
  saturation: ['SATURATE', 'SATURATN', 'SATLEVEL'],
  /** Micrometres. */
  pixelSize: ['ESO DET CHIP1 PSZX'],
  dispersionAxis: ['DISPAXIS'],
} as const satisfies Record<string, readonly Source[]>;

export type FactName = keyof typeof USUAL_KEYWORDS;

/** Looks facts up in one header. */
export interface FactReader {
  header: HeaderValues;
  all(fact: FactName): { keyword: string; text: string }[];
  text(fact: FactName): string | undefined;
  /** The first value that is a number and passes the test. */
  number(fact: FactName, valid?: (value: number) => boolean): number | undefined;
}

export function factReader(header: HeaderValues, keywords: Partial<Record<FactName, Source[]>> = {}): FactReader {
  const all: FactReader['all'] = (fact) => readSources(header, keywords[fact] ?? USUAL_KEYWORDS[fact]);
  return {
    header,
    all,
    text: (fact) => all(fact)[0]?.text,
    number: (fact, valid = () => true) =>
      all(fact)
        .map(({ text }) => parseNumber(text))
        .find((value) => value !== undefined && valid(value)),
  };
}

export const positive = (value: number): boolean => value > 0;
