import { findColumn, tableOf, type Column, type Hdu, type HduToWrite, type HeaderEntry } from '../../formats/index.js';
import { efficiencyOf, type MeasuredResponse, type Response } from '../../spectro/flux/response.js';
import { curveAt, curveOf, type Curve, type StandardFlux } from '../../spectro/flux/tables.js';
import { tablesIn } from './flux-tables.js';
import { requiredColumn } from './read-product.js';

/** ESO's tables and images count flux in this many erg. */
export const ESO_FLUX_UNIT = 1e-16;
/** The cm2 of a VLT mirror that the efficiencies in ESO's tables imply. */
const MIRROR_AREA = 516475.9236;
const UNITS = {
  flux: '10^(-16) erg/(cm^2 s Angstrom)',
  rate: 'electron/(s Angstrom)',
  efficiency: 'electron/photon',
  response: '10^(-16) erg/(cm^2 electron)',
};

export interface SpecphotContent {
  standard: StandardFlux;
  measured: MeasuredResponse;
  /** The flat's spectrum, if the counts were divided by it. */
  flatSed?: Curve;
}

const lampAt = ({ flatSed }: SpecphotContent, wave: number) => (flatSed ? curveAt(flatSed, wave) : 1);

/** NaN beyond the response. */
function efficiencyAt(content: SpecphotContent, wave: number): number {
  return efficiencyOf(curveAt(content.measured.response, wave) / lampAt(content, wave), wave, MIRROR_AREA);
}

/** As in ESO's tables, zero stands for what was not measured. */
function column(name: string, unit: string, wave: Float64Array, value: (at: number, row: number) => number): Column {
  return { name, unit, values: wave.map(value).map((each) => (Number.isFinite(each) ? each : 0)) };
}

function binColumns(content: SpecphotContent, isFors: boolean): Column[] {
  const { wave, value: flux } = content.standard;
  const { rate, used, response } = content.measured;
  const observed = wave.map((at, row) => rate[row] * lampAt(content, at));
  const fitted = (name: string) => column(name, UNITS.response, wave, (at) => curveAt(response, at) / ESO_FLUX_UNIT);
  const ratio = (name: string, counts: Float64Array) =>
    column(name, UNITS.response, wave, (_, row) => flux[row] / ESO_FLUX_UNIT / counts[row]);
  const beyond = Int32Array.from(wave, (at) => (Number.isNaN(curveAt(response, at)) ? 1 : 0));
  const usedFit = { name: 'USED_FIT', values: new Int32Array(used) };
  const results = response.perFlatSed
    ? [
        column('OBS_FLUX_FFSED', UNITS.rate, wave, (_, row) => rate[row]),
        ratio('RAW_RESPONSE_FFSED', rate),
        fitted('RESPONSE_FFSED'),
      ]
    : [fitted('RESPONSE')];
  return [
    { name: 'WAVE', unit: 'Angstrom', values: wave },
    column('STD_FLUX', UNITS.flux, wave, (_, row) => flux[row] / ESO_FLUX_UNIT),
    column('OBS_FLUX', UNITS.rate, wave, (_, row) => observed[row]),
    column('RAW_EFFICIENCY', UNITS.efficiency, wave, (at, row) =>
      efficiencyOf(flux[row] / observed[row], at, MIRROR_AREA),
    ),
    column('EFFICIENCY', UNITS.efficiency, wave, (at) => efficiencyAt(content, at)),
    ratio('RAW_RESPONSE', observed),
    ...(isFors ? [usedFit, { name: 'IS_EXTRAPOLATED', values: beyond }, ...results] : [...results, usedFit]),
  ];
}

/** ESO's two tables, by the standard's bins and by pixel, and a third with the fit's error. */
export function specphotTables(content: SpecphotContent, tag: string): HduToWrite[] {
  const { wave, value, error, perFlatSed } = content.measured.response;
  const waves = { name: 'WAVE', unit: 'Angstrom', values: wave };
  const fine = tableOf([
    waves,
    column('EFFICIENCY', UNITS.efficiency, wave, (at) => efficiencyAt(content, at)),
    column(perFlatSed ? 'RESPONSE_FFSED' : 'RESPONSE', UNITS.response, wave, (_, row) => value[row] / ESO_FLUX_UNIT),
  ]);
  const errors = error
    ? [{ name: 'FIT_ERROR', table: tableOf([waves, { name: 'RELATIVE_ERROR', values: error }]) }]
    : [];
  return [{ table: tableOf(binColumns(content, tag === 'SPECPHOT_TABLE')) }, { table: fine }, ...errors];
}

/** The efficiency every 400 Angstrom from 3700, as ESO's quality control has it, where it was measured. */
export function specphotCards(content: SpecphotContent): HeaderEntry[] {
  const cards: HeaderEntry[] = [['ESO QC RESP FLAT_SED_CORR', content.flatSed ? 1 : 0]];
  for (let k = 1; k <= 15; k++) {
    const wave = 3300 + 400 * k;
    const efficiency = efficiencyAt(content, wave);
    if (efficiency > 0)
      cards.push([`ESO QC SPEC EFFICIENCY${k} LAMBDA`, wave], [`ESO QC SPEC EFFICIENCY${k}`, efficiency]);
  }
  return cards;
}

/** The response in a SPECPHOT_TABLE or MOS_SPECPHOT_TABLE, ours or ESO's. */
export function readSpecphot(hdus: readonly Hdu[]): Response {
  const tables = tablesIn(hdus);
  const [bins, fine = bins] = tables;
  const perFlatSed = findColumn(fine, 'RESPONSE_FFSED') !== undefined;
  const value = requiredColumn(fine, perFlatSed ? 'RESPONSE_FFSED' : 'RESPONSE');
  const wave = requiredColumn(fine, 'WAVE');
  const errors = tables.find((table) => findColumn(table, 'RELATIVE_ERROR'));
  // ESO's fit may run on beyond its points, where it soon means nothing.
  const used = !errors && findColumn(bins, 'USED_FIT') && requiredColumn(bins, 'USED_FIT');
  const held = used ? requiredColumn(bins, 'WAVE').filter((_, row) => used[row] > 0) : wave;
  const isHeld = (at: number) => at >= held[0] && at <= held[held.length - 1];
  const curve = curveOf(
    wave,
    value.map((each, row) => (each > 0 && isHeld(wave[row]) ? each * ESO_FLUX_UNIT : NaN)),
  );
  const error = errors && curveOf(requiredColumn(errors, 'WAVE'), requiredColumn(errors, 'RELATIVE_ERROR'));
  return { ...curve, error: error && curve.wave.map((at) => curveAt(error, at)), perFlatSed };
}
