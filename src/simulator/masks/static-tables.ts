import { type Column, Header, tableOf, writeFits } from '../../formats/index.js';
import { LAMP_LINES, type Line, SKY_LINES } from '../lines.js';
import { opticsCards } from './eso-dialect.js';
import type { Cards } from './mask-cards.js';
import { extinction, STANDARD_STAR, standardFlux } from './photometry.js';
import type { MaskNightTruth } from './truth.js';

export interface StaticTable {
  name: string;
  tag: string;
  bytes: Uint8Array;
}

/** Lines within this many pixels of each other blend. */
const BLEND_PIXELS = 6;
const FLUX_BIN = 50;

/** The wavelengths of the lines whose neighbours add less than a twentieth to them. */
function isolated(lines: readonly Line[], distance: number, [blue, red]: number[]): number[] {
  const around = (at: number) =>
    lines.reduce((sum, [w, strength]) => sum + (Math.abs(w - at) < distance ? strength : 0), 0);
  return lines
    .filter(([wavelength, strength]) => wavelength > blue && wavelength < red && around(wavelength) < 1.05 * strength)
    .map(([wavelength]) => wavelength)
    .sort((a, b) => a - b);
}

/**
 * The static tables of a simulated night in ESO's layouts. `configuration` adds columns to the grism or
 * configuration table, or replaces them; whole numbers become integer columns only where ESO's are.
 */
export function staticTables(
  { setup, calibrations }: MaskNightTruth,
  configuration: Record<string, number | boolean> = {},
): Record<'configuration' | 'lines' | 'skyLines' | 'extinction' | 'standard', StaticTable> {
  const { grism, binning } = setup;
  const vimos = setup.instrument === 'vimos';
  const table = (tag: string, columns: Column[], cards: Cards = opticsCards(setup)): StaticTable => ({
    name: `${tag.toLowerCase()}.fits`,
    tag,
    bytes: writeFits([{ header: Header.from({ ...cards, 'ESO PRO CATG': tag }) }, { table: tableOf(columns) }]),
  });

  const settings = {
    dispersion: grism.dispersion,
    peakdetection: 250,
    wdegree: 3,
    cdegree: 2,
    ...(vimos && { reference: grism.reference }),
    startwavelength: grism.band[0],
    endwavelength: grism.band[1],
    RESP_USE_FLAT_SED: vimos ? 0 : false,
    resp_fit_degree: 7,
    resp_fit_nknots: -1,
    ...configuration,
  };
  const settingColumns = Object.entries(settings).map(([name, value]) => ({
    name,
    values:
      typeof value === 'boolean' ? [value] : (/degree|nknots|SED/.test(name) ? Int32Array : Float64Array).of(value),
  }));

  const blend = BLEND_PIXELS * grism.dispersion * binning[0];
  const lampLines = calibrations.arcLines ?? calibrations.lamps.flatMap((lamp): readonly Line[] => LAMP_LINES[lamp]);
  const arc = isolated(lampLines, blend, grism.band);
  const wave = Float32Array.from({ length: 161 }, (_, i) => 3000 + FLUX_BIN * i);
  const [waveColumn, instrument] = [{ name: 'WAVE', values: wave }, { INSTRUME: opticsCards(setup).INSTRUME }];
  return {
    configuration: table(vimos ? 'CONFIG_TABLE' : 'GRISM_TABLE', settingColumns),
    lines: table(vimos ? 'LINE_CATALOG' : 'MASTER_LINECAT', [
      { name: 'WLEN', values: Float32Array.from(arc) },
      { name: 'LINE_SET', values: arc.map(() => 'standard') },
    ]),
    skyLines: table(vimos ? 'SKY_LINE_CATALOG' : 'MASTER_SKYLINECAT', [
      { name: 'WLEN', values: Float64Array.from(isolated(SKY_LINES, blend, grism.band)) },
    ]),
    extinction: table('EXTINCT_TABLE', [waveColumn, { name: 'EXTINCTION', values: wave.map(extinction) }], instrument),
    standard: table(
      'STD_FLUX_TABLE',
      [
        waveColumn,
        { name: 'FLUX', values: wave.map(standardFlux) },
        { name: 'BIN', values: wave.map(() => FLUX_BIN) },
        { name: 'STLLR_ABSORP', values: Array.from(wave, () => false) },
      ],
      { ...instrument, 'ESO OBS TARG NAME': STANDARD_STAR.name, RA: STANDARD_STAR.ra, DEC: STANDARD_STAR.dec },
    ),
  };
}
