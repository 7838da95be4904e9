import { Header } from '../../formats/index.js';
import type { FrameFacts } from '../../instruments/facts.js';
import { Flag } from '../../spectro/detector/mask.js';
import type { CountSpectrum } from '../../spectro/flux/bin-standard.js';
import { parseRegions, STELLAR_LINES, TELLURIC_BANDS, type WavelengthRegion } from '../../spectro/flux/regions.js';
import { measureResponse, type Response, type ResponseOptions } from '../../spectro/flux/response.js';
import type { Curve, StandardFlux } from '../../spectro/flux/tables.js';
import { judge, Refusal, type Reason } from '../../spectro/verdict.js';
import type { Product } from '../recipe.js';
import { inputsTagged, withFits } from '../steps/inputs.js';
import { loadConfiguration } from './configuration.js';
import { esoProduct } from './eso-product.js';
import { chooseExtinction, chooseStandard } from '../flux/choose-tables.js';
import { asFitsTable } from '../steps/user-table.js';
import { readTelluricRegions } from './flux-tables.js';
import { fluxExposure, photometryOf, type Photometry } from './photometry.js';
import { ignoreModes, responseForm, type ResponseContext } from './response-parameters.js';
import { specphotCards, specphotTables } from './specphot-table.js';

export {
  checkResponseParameters,
  RESPONSE_PARAMETERS,
  RESPONSE_SHIFT_PARAMETER,
  type ResponseParameters,
} from './response-parameters.js';

export const RESPONSE_QUALITY = {
  responseScatter: 'Rms of the standard’s bins about the fitted response, as a share.',
  responseBins: 'Bins of the standard’s table that the response was fitted to.',
};

export interface StandardObservation {
  /** The star in adu for each pixel, with topocentric wavelengths in air. */
  spectrum: CountSpectrum;
  facts: FrameFacts;
  /** Electrons per adu. */
  gain: number;
  /** The flat's spectrum through the star's slit. It is used if the parameters or the grism table say so. */
  flatSed?: Curve;
  /** The raw frame's, for the product to inherit. */
  header?: Header;
  /** Wavelengths outside it are not used. */
  range?: readonly [number, number];
  /** Those of the spectrum and its calibrations. */
  warnings?: readonly Reason[];
}

/** The tables' own lists come first; the built-in ones serve where there is none. */
async function regionsToIgnore(context: ResponseContext, standard: StandardFlux, grism = ''): Promise<ResponseOptions> {
  const modes = ignoreModes(context.parameters);
  const ignoreAbsorbed = modes.includes('stellar_absorption');
  const ignore: WavelengthRegion[] = modes.includes('command_line')
    ? parseRegions(context.parameters.resp_ignore_points)
    : [];
  const suspect = ignoreAbsorbed && !standard.absorbed ? [...STELLAR_LINES] : [];
  if (modes.includes('telluric')) {
    const [input] = inputsTagged(context, 'TELLURIC_CONTAMINATION');
    const listed =
      input &&
      (await withFits(asFitsTable(input, /^((START|END)_WAVE|GRIS_.*)$/i), context, (hdus) =>
        readTelluricRegions(hdus, grism),
      ));
    if (listed) ignore.push(...listed);
    else suspect.push(...TELLURIC_BANDS);
  }
  return { ignore, suspect, ignoreAbsorbed };
}

function otherStarWarnings(observed?: string, tabled?: string): Reason[] {
  const [a, b] = [observed, tabled].map((name = '') => name.toUpperCase().replace(/[^A-Z\d]|(?<!\d)0+/g, ''));
  if (a.includes(b) || b.includes(a)) return [];
  const message = `The frame is of ${observed}, but STD_FLUX_TABLE is of ${tabled}. Check that they are one star.`;
  return [{ code: 'other-standard', message }];
}

function shiftedWithin(
  spectrum: CountSpectrum,
  shift = 0,
  [low, high]: readonly number[] = [0, Infinity],
): CountSpectrum {
  const { wave, quality } = spectrum;
  return {
    ...spectrum,
    wave: wave.map((at) => at + shift),
    quality: quality.map((bits, i) => (wave[i] < low || wave[i] > high ? bits | Flag.noResponse : bits)),
  };
}

/** The response from a standard star: its product, and the photometry that calibrates this or any other exposure. */
export async function esoResponse(
  context: ResponseContext,
  observation: StandardObservation,
): Promise<{ product: Product; response: Response; photometry: Photometry }> {
  const { parameters } = context;
  const { facts, gain, header = new Header() } = observation;
  const { table: extinction } = await chooseExtinction(context, facts, 'paranal');
  const { table: standard, warnings: doubts } = await chooseStandard(context, 'The standard’s frame', facts);
  const configuration = await loadConfiguration(context);
  const asked = parameters.resp_use_flat_sed;
  const usesSed = asked === 'grism_table' ? Boolean(configuration.get('resp_use_flat_sed')) : asked === 'true';
  if (usesSed && !observation.flatSed) {
    throw new Refusal(
      'flat-sed-missing',
      `${asked === 'true' ? 'resp_use_flat_sed' : 'The grism table'} asks for the flat’s spectrum, and no FLAT_SED input has one for the star’s slit. Give it, or set resp_use_flat_sed=false.`,
    );
  }
  const flatSed = usesSed ? observation.flatSed : undefined;
  const measured = measureResponse(
    shiftedWithin(observation.spectrum, parameters.resp_shift, observation.range),
    standard,
    fluxExposure({ facts, gain, flatSed }, extinction),
    { form: responseForm(context, configuration), ...(await regionsToIgnore(context, standard, facts.disperser)) },
  );
  const warnings = [
    ...measured.warnings,
    ...doubts,
    ...otherStarWarnings(header.string('ESO OBS TARG NAME'), standard.star),
  ];
  const tag = inputsTagged(context, 'MOS_STANDARD').length > 0 ? 'MOS_SPECPHOT_TABLE' : 'SPECPHOT_TABLE';
  const content = { standard, measured, flatSed };
  const quality = { responseScatter: measured.scatter, responseBins: measured.used.filter(Boolean).length };
  const judgement = judge([...warnings, ...(observation.warnings ?? [])]);
  const product = esoProduct(
    context,
    { tag, header, cards: specphotCards(content), quality, ...judgement },
    specphotTables(content, tag),
  );
  return { product, response: measured.response, photometry: photometryOf(measured.response, extinction, warnings) };
}
