import { Header, writeFits } from '../../formats/index.js';
import type { Readout } from '../detector.js';
import type { Lamp } from '../lines.js';
import type { SimulatedKind } from '../plain-dialect.js';
import { type Cards, prefixed, rounded } from './mask-cards.js';
import type { MaskExposureOptions, MaskSetup } from './options.js';
import { arcsecPerMm } from './setup.js';

export interface MaskObservation {
  kind: SimulatedKind;
  start: Date;
  exposureTime: number;
  exposure?: MaskExposureOptions;
  /** Its place among the frames of its template, their number, and when the template began. */
  template: { number: number; count: number; start: Date };
}

const TYPES = { bias: 'BIAS', dark: 'DARK', flat: 'FLAT,LAMP', arc: 'WAVE,LAMP', standard: 'STD', science: 'OBJECT' };
const FORS_TECHNIQUES = { LSS: 'SPECTRUM', MOS: 'MOS', MXU: 'MXU', PMOS: 'POLARIMETRY' };
const FORS_CHIPS = ['CCID20-14-5-3', 'CCID20-14-5-6'];
const VIMOS_CHIPS = ['BRIAN', 'KEITH', 'TOM', 'DAVID'];

const modeOf = ({ instrument }: MaskSetup) =>
  (instrument === 'vimos' ? 'MOS' : instrument.slice('fors2-'.length).toUpperCase()) as keyof typeof FORS_TECHNIQUES;

/** Of a binned pixel along the slits. */
const arcsecPerPixel = (setup: MaskSetup) => arcsecPerMm(setup) / setup.pixelsPerMm[1];

/** What names the instrument, the grism and the filter. The static tables carry these too. */
export function opticsCards(setup: MaskSetup): Cards {
  const { chip, grism } = setup;
  if (setup.instrument === 'vimos') {
    const optics = { MODE: 'MOS', [`GRIS${chip} NAME`]: grism.name, [`FILT${chip} NAME`]: 'GG475' };
    return { INSTRUME: 'VIMOS', 'ESO OCS CON QUAD': chip, ...prefixed('ESO INS', optics) };
  }
  const optics = { 'GRIS1 NAME': grism.name, 'GRIS1 ID': '+19', 'GRIS1 WLEN': rounded(grism.reference / 10) };
  return { INSTRUME: 'FORS2', ...prefixed('ESO INS', { ...optics, 'FILT1 NAME': 'GG435', 'COLL NAME': 'COLL_SR' }) };
}

function detectorCards(setup: MaskSetup, { gain, readNoise }: Readout): Cards {
  const { chip, binning, detector } = setup;
  const vimos = setup.instrument === 'vimos';
  /** From along and across the dispersion to raw x and y. */
  const raw = (along: number, across: number) => (vimos ? [across, along] : [along, across]);
  const pairs = {
    'WIN1 BIN': raw(binning[0], binning[1]),
    'WIN1 STR': [1, 1],
    'OUT1 N': raw(detector.length, detector.height),
    'OUT1 PRSC': raw(0, detector.prescan),
    'OUT1 OVSC': raw(0, detector.overscan),
    'CHIP1 N': raw(detector.length * binning[0], detector.height * binning[1]),
    'CHIP1 PSZ': [15, 15],
    'CHIP1 ': [1, vimos ? 1 : 3 - chip],
  };
  const both = Object.entries(pairs).flatMap(([key, [x, y]]) => [
    [`${key}X`, x],
    [`${key}Y`, y],
  ]);
  return prefixed('ESO DET', {
    'CHIP1 ID': (vimos ? VIMOS_CHIPS : FORS_CHIPS)[chip - 1],
    ...Object.fromEntries(both),
    OUTPUTS: 1,
    'OUT1 CONAD': gain,
    'OUT1 GAIN': rounded(1 / gain),
    'OUT1 RON': readNoise,
    'READ CLOCK': vimos ? '225kHz,1port,HG' : '100Kps/2ports/high_gain',
  });
}

/** VIMOS lists every lamp with its state, and FORS only those that are lit. */
function lampCards(kind: SimulatedKind, lamps: Lamp[], { instrument }: MaskSetup): Cards {
  const lit: string[] = kind === 'arc' ? lamps : kind === 'flat' ? [instrument === 'vimos' ? 'QTH50' : 'FlatRed'] : [];
  const each =
    instrument === 'vimos'
      ? ['QTH50', 'He', 'Ne', 'Ar'].map((NAME) => ({ NAME, STATE: lit.includes(NAME) ? 'ON' : 'OFF' }))
      : lit.map((name) => ({ NAME: `${name}+1` }));
  return Object.assign({}, ...each.map((cards, i) => prefixed(`ESO INS LAMP${i + 1}`, cards)));
}

/** North is up the slits, so the telescope moves south to raise the sources. */
function pointingCards(exposure: MaskExposureOptions, setup: MaskSetup): Cards {
  const step = arcsecPerPixel(setup) / 3600;
  const [ra, dec] = [exposure.ra, rounded(exposure.dec - exposure.dither * step, 9)];
  const along = (step * setup.binning[0]) / setup.binning[1];
  const [middle, axis] = [(setup.detector.length + 1) / 2, setup.axisRow + setup.detector.prescan + 1];
  const wcs =
    setup.instrument === 'vimos'
      ? { CRPIX1: axis, CRPIX2: middle, CD1_1: 0, CD1_2: along, CD2_1: step, CD2_2: 0 }
      : { CRPIX1: middle, CRPIX2: axis, CD1_1: -along, CD1_2: 0, CD2_1: 0, CD2_2: step };
  return {
    RA: ra,
    DEC: dec,
    EQUINOX: 2000,
    ...{ CTYPE1: 'RA---TAN', CTYPE2: 'DEC--TAN', CRVAL1: ra, CRVAL2: dec, ...wcs },
    'ESO OBS TARG NAME': exposure.target,
    'ESO ADA POSANG': 0,
    ...prefixed('ESO TEL', { 'AIRM START': exposure.airmass, 'AIRM END': exposure.airmass }),
    ...prefixed('ESO TEL', { GEOLAT: -24.6268, GEOLON: -70.4045, GEOELEV: 2648, 'FOCU SCALE': arcsecPerMm(setup) }),
  };
}

function polarimeterCards({ retarder, retarderAngle = 0 }: Partial<MaskExposureOptions> = {}): Cards {
  const plate = retarder === 'quarter-wave' ? 'RETA4' : 'RETA2';
  return {
    ...prefixed('ESO INS', { 'WOLL NAME': 'WOLL_34', 'WOLL POSANG': 0, 'OPTI5 NAME': 'WOLL_34', 'OPTI4 NAME': plate }),
    ...prefixed(`ESO INS ${plate}`, { NAME: plate, ROT: retarderAngle, POSANG: retarderAngle }),
  };
}

function observationCards({ kind, start, exposureTime, exposure, template }: MaskObservation, setup: MaskSetup): Cards {
  const mode = modeOf(setup);
  const unlit = kind === 'bias' || kind === 'dark';
  return {
    OBJECT: exposure?.target ?? TYPES[kind],
    'DATE-OBS': start.toISOString().slice(0, -1),
    'MJD-OBS': rounded(start.getTime() / 86_400_000 + 40_587, 8),
    EXPTIME: exposureTime,
    ...prefixed('ESO DPR', {
      CATG: kind === 'science' ? 'SCIENCE' : 'CALIB',
      TYPE: TYPES[kind],
      TECH: unlit ? 'IMAGE' : FORS_TECHNIQUES[mode],
    }),
    ...prefixed('ESO TPL', {
      START: template.start.toISOString().slice(0, 19),
      NEXP: template.count,
      EXPNO: template.number,
    }),
    'ESO INS MODE': mode,
    'ESO INS PIXSCALE': rounded(arcsecPerPixel(setup) / setup.binning[1]),
    ...(mode === 'PMOS' && !unlit && polarimeterCards(exposure)),
  };
}

function transposed({ width, height, data }: Readout) {
  const turned = data.slice();
  for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) turned[x * height + y] = data[y * width + x];
  return { width: height, height: width, data: turned };
}

/** A raw file of VIMOS or FORS2. */
export function writeEsoFrame(
  observation: MaskObservation,
  readout: Readout,
  { setup, mask, lamps, header }: { setup: MaskSetup; mask: Cards; lamps: Lamp[]; header?: Cards },
): Uint8Array {
  const { kind, exposure } = observation;
  const cards = {
    ORIGIN: 'SIMULATION',
    ...observationCards(observation, setup),
    ...(exposure && pointingCards(exposure, setup)),
    ...opticsCards(setup),
    ...lampCards(kind, lamps, setup),
    ...(kind !== 'bias' && kind !== 'dark' && mask),
    ...detectorCards(setup, readout),
    ...header,
    ...exposure?.header,
  };
  const image = setup.instrument === 'vimos' ? readout : transposed(readout);
  return writeFits([{ header: Header.from(cards), image }]);
}
