import { copyableCards, Header, type HduToWrite, type HeaderEntry } from '../../formats/index.js';
import type { WavelengthGrid } from '../../spectro/rectify/layout.js';
import type { Judgement } from '../../spectro/verdict.js';
import { fitsProduct } from '../products/product-file.js';
import type { Product, QualityFigures } from '../recipe.js';
import type { StepContext } from '../steps/inputs.js';

/** The wavelengths of rectified images, and the one about which ESO's dispersion polynomials are written. */
export interface EsoGrid extends WavelengthGrid {
  reference: number;
}

export interface EsoProductFacts extends Judgement {
  tag: string;
  /** The header to inherit: that of the first raw frame. */
  header: Header;
  /** Further cards for the primary header. */
  cards?: readonly HeaderEntry[];
  quality?: QualityFigures;
  /** Unset: the tag in lower case, as esorex names it. */
  name?: string;
}

/** What says that a file is raw, or tells of the making of the file that the header came from. */
const NOT_INHERITED = /^(ESO (DPR|PRO|QC) |PARAM |(PROV|PRTAG|PRSUM|WARN|RDNOIS)\d+$|ESO DET OUT\d (PRSC|OVSC)[XY]$)/;

/** A product in ESO's layout. If `hdus` starts with a table, an empty primary HDU goes before it. */
export function esoProduct(context: StepContext, facts: EsoProductFacts, hdus: readonly HduToWrite[]): Product {
  const { tag, verdict, reasons, cards = [], quality = {}, name = `${tag.toLowerCase()}.fits` } = facts;
  const header = new Header(copyableCards(facts.header).cards.filter(({ key }) => !NOT_INHERITED.test(key)));
  header.set('PIPEFILE', name).set('ESO PRO CATG', tag, 'category of the product').set('ESO PRO TYPE', 'REDUCED');
  const [primary, ...extensions] = hdus[0].table ? [{}, ...hdus] : hdus;
  for (const { key, value, comment } of primary.header?.cards ?? []) header.set(key, value, comment);
  for (const [key, value, comment] of cards) header.set(key, value, comment);
  return fitsProduct(context, { name, tag, verdict, reasons, quality }, [{ ...primary, header }, ...extensions]);
}

/** The axes of a rectified image. */
export function rectifiedCards({ start, step }: WavelengthGrid): HeaderEntry[] {
  return [
    ['CTYPE1', 'LINEAR'],
    ['CTYPE2', 'PIXEL'],
    ['CRPIX1', 1],
    ['CRPIX2', 1],
    ['CRVAL1', start + step / 2, '[Angstrom] centre of the first bin'],
    ['CRVAL2', 1],
    ['CD1_1', step, '[Angstrom]'],
    ['CD1_2', 0],
    ['CD2_1', 0],
    ['CD2_2', 1],
  ];
}

/** FORS states a dispersion for unbinned pixels: this is the factor to the step of its products. */
export function dispersionBinning(header: Header): number {
  return header.has('ESO OCS CON QUAD') ? 1 : (header.number('ESO DET WIN1 BINX') ?? 1);
}

/** The cards from which later recipes take the grid. */
export function gridCards({ start, step, count, reference }: EsoGrid, header: Header): HeaderEntry[] {
  return [
    ['ESO PRO WLEN CEN', reference, '[Angstrom]'],
    ['ESO PRO WLEN INC', step / dispersionBinning(header), '[Angstrom]'],
    ['ESO PRO WLEN START', start, '[Angstrom]'],
    ['ESO PRO WLEN END', start + count * step, '[Angstrom]'],
  ];
}

/** The number of whole steps in a range, whatever the rounding. */
export function stepsBetween(start: number, end: number, step: number): number {
  return Math.floor((end - start) / step + 1e-6);
}
