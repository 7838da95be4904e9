import { Header, tableOf, type HduToWrite } from '../../formats/index.js';
import { median } from '../../numeric/statistics.js';
import { medianSnr, type Spectrum } from '../../spectro/extract/spectrum.js';
import { SECONDS_PER_DAY } from '../../spectro/constants.js';

const ANGSTROM_PER_NM = 10;
const ARCSEC_PER_DEGREE = 3600;

function describeColumns(header: Header, wave: Float64Array, inAir: boolean, calibrated: boolean): void {
  const flux = calibrated ? 'phot.flux.density;em.wl' : 'phot.count;stat.uncalib';
  const columns = [
    ['SpectralAxis.Value', inAir ? 'em.wl;obs.atmos' : 'em.wl'],
    ['FluxAxis.Value', `${flux};meta.main`],
    ['FluxAxis.Accuracy.StatError', `stat.error;${flux};meta.main`],
    ['FluxAxis.Accuracy.QualityStatus', 'meta.code.qual'],
  ];
  columns.forEach(([type, ucd], k) => header.set(`TUTYP${k + 1}`, `spec:Data.${type}`).set(`TUCD${k + 1}`, ucd));
  header.set('TDMIN1', wave[0]).set('TDMAX1', wave[wave.length - 1]);
}

/**
 * A spectrum as one table row of arrays, the layout of ESO's archive. It follows what public pipelines write and is not
 * checked against ESO's standard. `cards` are those of a `.spec.fits`, from which times and the slit's width are taken.
 */
export function oneRowHdus(spectrum: Spectrum, cards: Header, unit: string): HduToWrite[] {
  const { wave, flux, error, quality } = spectrum;
  const [low, high] = [wave[0] / ANGSTROM_PER_NM, wave[wave.length - 1] / ANGSTROM_PER_NM];
  const bin = median(wave.subarray(1).map((at, i) => at - wave[i])) / ANGSTROM_PER_NM;
  const [seconds, middle, slitWidth, lineWidth] = ['EXPTIME', 'MJD-AVG', 'SLITWID', 'ARCFWHM'].map((key) =>
    cards.number(key),
  );
  const elapsed = cards.number('TELAPSE') ?? seconds;
  const dayAt = (share: number): number | undefined =>
    middle === undefined || elapsed === undefined ? undefined : middle + (share * elapsed) / SECONDS_PER_DAY;
  const calibrated = unit.includes('erg');
  const primary = cards
    .clone()
    .set('PRODCATG', 'SCIENCE.SPECTRUM')
    .set('FLUXCAL', calibrated ? 'ABSOLUTE' : 'UNCALIBRATED')
    .set('FLUXERR', calibrated ? -2 : -1, '-1: not calibrated; -2: not known')
    .set('CONTNORM', false)
    .set('TOT_FLUX', false)
    .set('EXT_OBJ', false)
    .set('WAVELMIN', low, '[nm]')
    .set('WAVELMAX', high, '[nm]')
    .set('SPEC_BIN', bin, '[nm]')
    .set(
      'SPEC_RES',
      cards.number('SPEC_RES') ?? (lineWidth && (low + high) / 2 / (lineWidth * bin)),
      'about mid-spectrum',
    )
    .set('SNR', medianSnr(spectrum), 'median, per pixel')
    .set('TEXPTIME', cards.number('TEXPTIME') ?? seconds, '[s]')
    .set('MJD-OBS', cards.number('MJD-OBS') ?? dayAt(-0.5))
    .set('MJD-END', cards.number('MJD-END') ?? dayAt(0.5))
    .set('NCOMBINE', cards.number('NCOMBINE') ?? 1);
  const header = Header.from({
    VOCLASS: 'SPECTRUM V1.0',
    VOPUB: 'ESO/SAF',
    OBJECT: cards.get('OBJECT'),
    RA: cards.get('RA'),
    DEC: cards.get('DEC'),
    NELEM: wave.length,
    SPEC_VAL: (low + high) / 2,
    SPEC_BW: high - low,
    TMID: middle,
    TELAPSE: elapsed,
    APERTURE: slitWidth && slitWidth / ARCSEC_PER_DEGREE,
  });
  describeColumns(header, wave, cards.string('AIRORVAC') !== 'vacuum', calibrated);
  // The layout allows only finite values. Where there is none, QUAL says why.
  const finite = (values: Float64Array): Float32Array => Float32Array.from(values, (v) => (Number.isFinite(v) ? v : 0));
  const width = wave.length;
  const table = tableOf([
    { name: 'WAVE', unit: 'Angstrom', width, values: wave },
    { name: 'FLUX', unit, width, values: finite(flux) },
    { name: 'ERR', unit, width, values: finite(error) },
    { name: 'QUAL', unit: '', width, values: new Int32Array(quality) },
  ]);
  return [{ header: primary }, { name: 'SPECTRUM', header, table }];
}
