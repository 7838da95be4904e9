import { tableOf, type Column, type HeaderEntry, type Table } from '../../../formats/index.js';
import { median } from '../../../numeric/statistics.js';
import {
  averageLinear,
  averageOver,
  judgeStokes,
  linearPolarisation,
  linearSpectrum,
  type Beams,
  type Measured,
  type StokesSpectrum,
} from '../../../spectro/polarimetry/index.js';
import { judge, type Reason } from '../../../spectro/verdict.js';
import { exposureCards } from '../../products/exposure-cards.js';
import { fitsProduct, stemOf } from '../../products/product-file.js';
import { convertWavelengths, type WavelengthConvention } from '../../products/spectrum-file.js';
import type { Product, QualityFigures } from '../../recipe.js';
import type { StepContext } from '../../steps/inputs.js';
import { combinedFacts } from '../science/reduce-stack.js';
import type { BeamSighting } from './sightings.js';

export interface PolarisedObject {
  /** Both its beams in each exposure that was used. */
  seen: Beams<BeamSighting>[];
  /** Counts the objects of its slitlet from 1. */
  number: number;
  stokes: StokesSpectrum;
}

export const STOKES_QUALITY = {
  degree: 'Debiased linear polarisation of the whole spectrum, as a fraction.',
  angle: 'Its angle in degrees, from north through east.',
  circular: 'V over I of the whole spectrum.',
  stokesError: 'Median error of Q or V over I in a bin.',
  nullChi: 'Scatter of the null parameters over their errors.',
};

/** The quantities of a spectrum by their names in products, each with its unit. */
export function stokesQuantities(stokes: StokesSpectrum): { name: string; measured: Measured; unit?: string }[] {
  const { intensity, q, u, v, crossNull } = stokes;
  const linear = linearSpectrum(stokes);
  const all: [string, Measured | undefined, string?][] = [
    ['I', intensity, 'adu'],
    ['Q', q],
    ['U', u],
    ['V', v],
    ['P', linear?.degree],
    ['ANGLE', linear?.angle, 'deg'],
    ['NULL_Q', q?.null],
    ['NULL_U', u?.null],
    ['NULL_V', v?.null],
    ['NULL_QU', crossNull],
  ];
  return all.flatMap(([name, measured, unit]) => (measured ? [{ name, measured, unit }] : []));
}

function stokesTable(stokes: StokesSpectrum, wave: Float64Array): Table {
  const column = (name: string, values: Float64Array, unit?: string): Column => ({
    name,
    unit,
    values: new Float32Array(values),
  });
  return tableOf([
    { name: 'WAVE', unit: 'Angstrom', values: wave },
    ...stokesQuantities(stokes).flatMap(({ name, measured, unit }) => [
      column(name, measured.value, unit),
      column(`${name}_ERR`, measured.error, unit),
    ]),
    ...(stokes.covariance ? [column('QU_COV', stokes.covariance)] : []),
    { name: 'mask', values: Array.from((stokes.q ?? stokes.v)?.value ?? [], Number.isNaN), description: 'true is bad' },
  ]);
}

const finiteOnly = (figures: Record<string, number | undefined>): QualityFigures =>
  Object.fromEntries(Object.entries(figures).filter(([, value]) => Number.isFinite(value))) as QualityFigures;

/** One object's `.stokes.fits`. `cards` and `warnings` are those of the whole sequence. */
export function stokesProduct(
  context: StepContext,
  { seen, number, stokes }: PolarisedObject,
  {
    convention,
    cards,
    warnings,
  }: { convention: WavelengthConvention; cards: readonly HeaderEntry[]; warnings: readonly Reason[] },
): Product {
  const [{ ordinary }] = seen;
  const facts = combinedFacts(seen.map(({ ordinary: { frame, facts } }) => ({ name: frame, facts })));
  const { nullChi, warnings: doubts } = judgeStokes(stokes);
  const average = averageLinear(stokes);
  const linear = average && linearPolarisation(average);
  const circular = stokes.v && averageOver(stokes, stokes.v);
  const stokesError = median((stokes.q ?? stokes.v)?.error ?? []);
  const quality = finiteOnly({
    degree: linear?.degree,
    angle: linear?.angle,
    circular: circular?.value,
    stokesError,
    nullChi,
  });
  const { header } = exposureCards(facts);
  header
    .set('SLITID', ordinary.slit, 'the slitlet')
    .set('OBJPOS', ordinary.position, '[pixel] of the first ordinary beam, from 0')
    .set('AIRORVAC', convention.medium)
    .set('SPECSYS', convention.frame === 'barycentric' ? 'BARYCENT' : 'TOPOCENT')
    .set('NCOMBINE', seen.length, 'exposures used')
    .set('ERRCORR', Math.sqrt(stokes.correlation), 'widens the error of a mean of many bins')
    .set('NULLCHI', quality.nullChi, 'null scatter over expected noise')
    .set('POLDEG', linear?.degree, 'mean linear polarisation, a fraction')
    .set('POLDEGE', linear?.degreeError, 'its error')
    .set('POLANG', linear?.angle, '[deg] its angle, north through east')
    .set('POLANGE', linear?.angleError, '[deg] its error')
    .set('POLCIRC', quality.circular, 'mean V over I')
    .set('POLCIRCE', circular?.error || undefined, 'its error');
  for (const card of cards) header.set(...card);
  const inherited = seen.flatMap((beams) => [...beams.ordinary.warnings, ...beams.extraordinary.warnings]);
  const firstOfEachKind = inherited.filter(({ code }, k) => inherited.findIndex((other) => other.code === code) === k);
  return fitsProduct(
    context,
    {
      name: `${stemOf(ordinary.frame)}_s${ordinary.slit}_o${number}.stokes.fits`,
      tag: 'STOKES',
      ...judge([...doubts, ...warnings, ...firstOfEachKind]),
      quality,
    },
    [{ header }, { name: 'STOKES', table: stokesTable(stokes, convertWavelengths(stokes.wave, convention, facts)) }],
  );
}
