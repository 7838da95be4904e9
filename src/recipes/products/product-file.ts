import { Header, writeFits, type Hdu, type HduToWrite } from '../../formats/index.js';
import { Refusal, type Judgement, type Reason } from '../../spectro/verdict.js';
import type { Product, ProductDescription } from '../recipe.js';
import type { StepContext } from '../steps/inputs.js';

/** Raised when a product's layout changes in a way that an older reader would get wrong. */
const FORMAT_VERSION = 1;

export type ProductFacts = Omit<ProductDescription, 'mediaType'>;

/** Says what a product is, what it was made from and how far it can be trusted. The first input is `PROV1`. */
export function describeProduct(
  header: Header,
  context: StepContext,
  { tag, verdict, reasons }: Judgement & { tag: string },
): Header {
  header.set('PRODTAG', tag, 'what this product is');
  header.set('PRODVERS', FORMAT_VERSION, 'version of its layout');
  header.set('PROCSOFT', `slitworks ${context.software}`);
  header.set('VERDICT', verdict, 'good or warning');
  reasons.slice(0, 99).forEach(({ code, message }, k) => header.set(`WARN${k + 1}`, `${code}: ${message}`));
  context.inputs.slice(0, 999).forEach(({ name, tag: inputTag, sha256 }, k) => {
    header.set(`PROV${k + 1}`, name);
    header.set(`PRTAG${k + 1}`, inputTag);
    header.set(`PRSUM${k + 1}`, sha256);
  });
  for (const [name, value] of Object.entries(context.parameters)) {
    if (value !== undefined)
      header.set(
        `PARAM ${name.toUpperCase()}`,
        typeof value === 'object' ? JSON.stringify(value) : (value as string | number | boolean),
      );
  }
  return header;
}

/** A FITS product whose primary header gains the cards of `describeProduct`. */
export function fitsProduct(
  context: StepContext,
  facts: ProductFacts,
  [primary, ...extensions]: HduToWrite[],
): Product {
  const header = describeProduct(primary.header ?? new Header(), context, facts);
  const bytes = writeFits([{ ...primary, header }, ...extensions], { allocate: context.allocate });
  return { ...facts, mediaType: 'application/fits', bytes };
}

/** Refuses a file that is not the product that its tag claims, or is of a later layout. */
export function checkProduct(hdus: readonly Hdu[], tag: string): void {
  const { header } = hdus[0];
  const found = header.string('PRODTAG');
  if (found !== tag) {
    throw new Refusal(
      'wrong-product',
      `It was given as ${tag}, but is ${found ? `a ${found}` : 'no slitworks product'}. Check the tags of the inputs.`,
    );
  }
  if ((header.number('PRODVERS') ?? 0) > FORMAT_VERSION) {
    throw new Refusal(
      'newer-product',
      `This ${tag} was written by a later version of slitworks. Upgrade, or make it again.`,
    );
  }
}

/** The warnings that a product was written with. */
export function storedWarnings(header: Header): Reason[] {
  const warnings: Reason[] = [];
  for (let text; (text = header.string(`WARN${warnings.length + 1}`));) {
    const colon = text.indexOf(': ');
    warnings.push({ code: text.slice(0, colon), message: text.slice(colon + 2) });
  }
  return warnings;
}

export function extensionNamed<Type extends Hdu['type']>(
  hdus: readonly Hdu[],
  name: string,
  type: Type,
): Extract<Hdu, { type: Type }> {
  const found = hdus.find((hdu) => hdu.name === name && hdu.type === type);
  if (!found) throw new Refusal('wrong-product', `It has no ${type} extension ${name}. Make the product again.`);
  return found as Extract<Hdu, { type: Type }>;
}

/** A frame's name without its folder and FITS suffixes, safe as part of a file name. */
export function stemOf(name: string): string {
  const stem = name.replace(/(\.(fits?|fts|fz|gz|bz2))+$/i, '').replace(/[^\p{L}\p{N}.+-]+/gu, '_');
  return [...stem.replace(/^[.-]+/, '')].slice(0, 60).join('') || 'frame';
}
