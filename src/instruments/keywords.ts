import { type Condition, type HeaderValues, parseNumber, readSources, type Source } from './header-values.js';

/** Both arms of Kast and of LRIS write the keywords of both. */
const NOT_BLUE_ARM = { INSTRUME: '^(?!.*blue)', VERSION: '^(?!kastb)' };
const NOT_RED_ARM = { INSTRUME: '^(?!LRIS$|.*red)', VERSION: '^(?!kastr)' };
const ofArm = (keyword: string, when: Condition) => ({ keyword, when });

/** The usual spellings of each fact, best first. A profile's list for a fact replaces the one here. */
// prettier-ignore
export const USUAL_KEYWORDS = {
  instrument: ['INSTRUME', 'INSTRUM', { keyword: 'VERSION', pattern: '^kast.*' }],
  arm: ['ARM', 'CHANNEL', 'INSTCONF', 'FPA', 'DETECTOR', 'CAMERA'].map((keyword) => ({ keyword, pattern: '(?<![a-z])(blue|red)(?![a-z])' })),
  /** Says whether a spectrum or an image was taken. */
  mode: ['ESO DPR TECH', 'OBSCLASS', 'OBS_MODE', 'WAVMODE'],
  type: ['ESO DPR TYPE', 'IMAGETYP', 'OBSTYPE', 'IMGTYPE', 'FRAMETYP', 'EXPTYPE', 'DATA-TYP', 'OBS-TYPE', 'OBS_TYPE', 'IMAGTYPE', 'IMTYPE', 'FRAME', 'KOAIMTYP'],
  target: ['OBJECT', 'ESO OBS TARG NAME', 'TARGNAME', 'OBJNAME', 'TARGET', 'TARG-NAM', 'CAT-NAME', 'TCSTGT'],
  exposureTime: ['EXPTIME', 'EXPOSURE', 'EXP_TIME', 'EXPOSED', 'ITIME', 'TTIME', 'ELAPTIME', 'TELAPSE', 'INTTIME', 'TEXP', 'EXP-TIME'],
  date: ['DATE-OBS', 'DATE_OBS', 'DATE-BEG', 'UTDATE', 'UT-DATE', 'UTSHUT', 'DATE_BEG', 'DATEOBS', 'OBS-DATE', 'OBSDATE'],
  time: ['UTSTART', 'TIME-OBS', 'UT-START', 'UTC-OBS', 'UT', 'UTC', 'UT-TIME', 'TIME_OBS', 'UTOBS', 'UT-OBS', 'UTTIME', 'EXPSTART'],
  mjd: ['MJD-OBS', 'MJD-BEG', 'MJD_OBS', 'MJD', 'MJDOBS', 'JD-OBS', 'JD', 'JULDATE'],
  ra: ['RA', 'OBJCTRA', 'TELRA', 'CAT-RA', 'RA_DEG', 'RA-DEG', 'RADEG', 'RA-D', 'TARG-RA', 'TARGRA', 'OBSRA', 'OBJRA', 'RA_OBS'],
  dec: ['DEC', 'OBJCTDEC', 'TELDEC', 'CAT-DEC', 'DEC_DEG', 'DEC-DEG', 'DECDEG', 'DEC-D', 'TARG-DEC', 'TARGDEC', 'OBSDEC', 'OBJDEC', 'DEC_OBS'],
  equinox: ['EQUINOX', 'EPOCH'],
  siderealTime: ['LST', 'ST', 'STSTART', 'LST-OBS', 'SIDTIME', 'LSTHDR'],
  hourAngle: ['HA', 'TELHA', 'HOURANG'],
  airmass: ['AIRMASS', 'SECZ', 'AIRMAS', 'AIR-MASS'],
  airmassStart: ['ESO TEL AIRM START', 'AMSTART'],
  airmassEnd: ['ESO TEL AIRM END', 'AMEND'],
  observatory: ['OBSERVAT', 'SITENAME', 'SITE', 'SITEID', 'TELESCOP', 'TELNAME', 'ORIGIN', 'INSTRUME', 'FPA', 'VERSION'],
  longitude: ['ESO TEL GEOLON', 'OBSGEO-L', 'LONGITUD', 'SITELONG', 'LONG-OBS', 'OBS-LONG', 'GEOLON', 'GEO_LONG', 'OBSLONG', 'TEL-LONG'],
  latitude: ['ESO TEL GEOLAT', 'OBSGEO-B', 'LATITUDE', 'SITELAT', 'LAT-OBS', 'OBS-LAT', 'GEOLAT', 'GEO_LAT', 'OBSLAT', 'TEL-LAT'],
  // ALTITUDE and ELEVATIO are left out: many telescopes use them for the pointing.
  elevation: ['ESO TEL GEOELEV', 'OBSGEO-H', 'HEIGHT', 'SITEELEV', 'SITEALT', 'ALT-OBS', 'OBS-ELEV', 'GEOELEV', 'GEO_ELEV', 'OBSALT'],
  disperser: [
    'ESO INS GRIS1 NAME', 'ESO INS GRAT1 NAME', 'GRISM', 'GRATING', 'DISPERSR', ofArm('GRISNAME', NOT_RED_ARM),
    ofArm('GRANAME', NOT_BLUE_ARM), ofArm('GRISM_N', NOT_RED_ARM), ofArm('GRATNG_N', NOT_BLUE_ARM),
    'GRATNAME', 'GRATID', 'GRAT_ID', 'DISPID', 'DISPNAME', 'GRM_ID', 'ALGRNM', 'ISIGRAT', 'ACAMDISP',
  ],
  // What was asked for comes before what an encoder read.
  setting: [
    'CENWAVE', 'CENTWAVE', 'ESO INS GRAT1 WLEN', 'GRATSET', 'CAM_TARG', 'DISPWC', ofArm('GRANGLE', NOT_BLUE_ARM),
    ofArm('GRTILT_P', NOT_BLUE_ARM), 'GRATANG', 'GRATTILT', 'GR-ANGLE', 'GRT_ANG', { keyword: 'ANGLE', when: { GRATING: '.' } },
  ],
  filter: ['ESO INS FILT1 NAME', 'FILTER', 'FILTER1', 'FILTER2', 'FILTREAR', 'FLT_ID'],
  mask: ['ESO INS MASK ID', 'MASKID', 'MASKNAME', 'SLITMASK', 'MASK'],
  slitWidth: ['SLITASEC', 'SLITWSKY', 'SLITWID', 'SLITWIDT', 'ESO INS SLIT WID', 'ESO INS SLIT1 WID', 'APERWID', 'SLITW', 'ISISLITW', 'SLIT', 'SLITNAME', 'SLIT_N', 'SLITID', 'SLT_ID', 'ALAPRTNM', 'ACAMSLI', 'APERTURE', { keyword: 'ESO INS SLIT1 NAME', pattern: '^slit#([\\d.]+)' }],
  lamps: ['LAMPS', 'LAMP', 'ARCLAMP', 'COMPLAMP', 'LAMPCAL', { keyword: 'LAMPNAME', when: { LAMPSTAE: '^$' } }, 'LAMPID', 'LMP_ID', 'CALLAMP', 'ARC-LAMP', 'GCALLAMP', 'CAGLAMPS', 'AGARCLMP'],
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
