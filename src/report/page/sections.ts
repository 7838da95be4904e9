import { groupsOf } from '../../numeric/group-by.js';
import { isSingleOrder, type Report, type ReportedSpectrum, type ReportedStep } from '../../planner/report.js';
import { QUICK_LOOK } from '../../recipes/products/quick-look-tags.js';
import type { QualityFigures } from '../../recipes/recipe.js';
import type { Judgement, Reason } from '../../spectro/verdict.js';
import { type Fragment, html, type Html } from '../html.js';
import { badge, figureList, fileLink, formatFigure, SEVERITY, table } from './parts.js';

type Pictures = ReadonlyMap<string, Html>;

/** With more spectra than this, each exposure starts folded. */
const MOST_UNFOLDED = 24;
const COMBINED = ['COADD_SPECTRUM', 'STOKES'];

const stepOf = (file: string) => file.slice(0, file.indexOf('/'));
const anchorOf = (file: string) => file.replace(/[^\w.-]/gu, (character) => `~${character.codePointAt(0)}`);
const codes = (reasons: readonly Reason[]) => [...new Set(reasons.map(({ code }) => code))].join(', ');

interface Card extends Judgement {
  id: string;
  title: string;
  quality: QualityFigures;
  files: readonly string[];
}

function card({ id, title, verdict, reasons, quality, files }: Card, pictures: Pictures, fold = false): Html {
  const [first, ...others] = files.flatMap((file) => pictures.get(file) ?? []);
  const notes = reasons.map(({ message }) => html`<p>${message}</p>`);
  const links = files.map((file) => html`<p>${fileLink(file)}</p>`);
  const why =
    notes.length > 0
      ? html`<details>
          <summary>${codes(reasons)}</summary>
          ${notes}
        </details>`
      : '';
  const more =
    fold && others.length > 0
      ? html`<details>
          <summary>In counts</summary>
          ${others}
        </details>`
      : others;
  return html`<article class="product" id="${anchorOf(id)}">
    <div>
      <h3>${badge(verdict)} ${title}</h3>
      ${why}${figureList(quality)}${links}
    </div>
    <div>${first}${more}</div>
  </article>`;
}

/** Every spectrum, and every slit that gave none, the doubtful first. */
function overview({ spectra: all, slits, steps }: Report): Html {
  const spectra = all.filter((spectrum) => !isSingleOrder(spectrum, { steps }));
  const rows: (Judgement & { cells: Fragment[] })[] = [
    ...spectra.map(({ file, target, frame, slit, position, snr, verdict, reasons }) => {
      const link = html`<a href="#${anchorOf(file)}">${frame}</a>`;
      return { verdict, reasons, cells: [link, target, slit, position.toFixed(1), formatFigure(snr)] };
    }),
    ...slits
      .filter((slit) => slit.spectra === 0)
      .map((slit) => ({ ...slit, cells: [slit.frame, '', slit.slit, '–', '–'] })),
  ];
  if (rows.length === 0) return html`<p>No spectrum was extracted.</p>`;
  return table(
    'Spectra and slits',
    ['Verdict', 'Frame', 'Target', 'Slit', 'Position', 'S/N', 'Reasons'],
    rows
      .sort((a, b) => SEVERITY[a.verdict] - SEVERITY[b.verdict])
      .map(({ verdict, cells, reasons }) => [
        badge(verdict),
        ...cells,
        html`<span title="${reasons.map(({ message }) => message).join(' ')}">${codes(reasons)}</span>`,
      ]),
  );
}

function exposure(step: ReportedStep, spectra: readonly ReportedSpectrum[], pictures: Pictures): Html[] {
  const frames = step.products.filter(({ file }) => pictures.has(file) && !spectra.some((each) => each.file === file));
  const cards = frames
    .filter(({ tag }) => !/SPECTRUM$/.test(tag) && !COMBINED.includes(tag))
    .map((product) =>
      card({ ...product, id: product.file, title: 'The whole exposure', files: [product.file] }, pictures),
    );
  const orders: Html[] = [];
  for (const spectrum of spectra) {
    const { file, fluxFile, slit, position } = spectrum;
    const quality = step.products.find((product) => product.file === file)?.quality ?? {};
    // A recipe that calibrates fluxes itself names them after the counts.
    const flux = [fluxFile ?? file.replace(/\.spec\.fits$/, '.flux.fits')].filter(
      (name) => fluxFile || (name !== file && pictures.has(name)),
    );
    const isOrder = isSingleOrder(spectrum, { steps: [step] });
    const isMerged = slit === 0 && step.recipe === 'echelle_extract';
    const title = isOrder
      ? `Order ${slit}`
      : isMerged
        ? 'Merged orders'
        : `Slit ${slit}, object at ${position.toFixed(1)}`;
    const normalised = isMerged
      ? frames.filter(({ tag }) => tag === 'NORMALISED_SPECTRUM').map((each) => each.file)
      : [];
    const files = [...flux, ...normalised, file];
    (isOrder ? orders : cards).push(card({ ...spectrum, id: file, title, quality, files }, pictures, true));
  }
  if (orders.length > 0)
    cards.push(
      html`<details>
        <summary>${orders.length} orders</summary>
        ${orders}
      </details>`,
    );
  return cards;
}

export function spectrumSection(whole: Report, pictures: Pictures): Html {
  const bySlit = groupsOf(whole.spectra, ({ file }) => stepOf(file)).flatMap((own) =>
    own.sort((a, b) => a.slit - b.slit),
  );
  const report = { ...whole, spectra: bySlit };
  const shown = report.spectra.filter((spectrum) => !isSingleOrder(spectrum, report));
  const open = shown.length <= MOST_UNFOLDED ? 'open' : '';
  const exposures = groupsOf(report.spectra, ({ file }) => stepOf(file)).map((spectra) => {
    const [{ file, frame, target }] = spectra;
    const step = report.steps.find(({ id }) => id === stepOf(file)) as ReportedStep;
    const count = spectra.length === 1 ? '1 spectrum' : `${spectra.length} spectra`;
    return html`<details ${open}>
      <summary><b>${target}</b> ${frame} <span class="muted">${count}</span></summary>
      ${exposure(step, spectra, pictures)}
    </details>`;
  });
  const combined = report.steps
    .flatMap(({ products }) => products.filter(({ tag }) => COMBINED.includes(tag)))
    .map((product) =>
      card({ ...product, id: product.file, title: stepOf(product.file), files: [product.file] }, pictures),
    );
  const together =
    combined.length > 0
      ? html`<details ${open}>
          <summary><b>Combined spectra</b></summary>
          ${combined}
        </details>`
      : '';
  return html`${overview(report)}${together}${exposures}`;
}

/** The steps that made no spectrum: calibrations, and exposures that were refused or empty. */
export function calibrationSection({ steps }: Report, pictures: Pictures): Html[] {
  return steps
    .filter(({ products }) => !products.some(({ tag }) => /^(FLUX_)?SPECTRUM$/.test(tag) || COMBINED.includes(tag)))
    .map((step) => {
      const files = step.products.filter(({ tag }) => tag !== QUICK_LOOK).map(({ file }) => file);
      const drawn = files.filter((file) => pictures.has(file));
      return card({ ...step, title: step.id, files: drawn.length > 0 ? drawn : files }, pictures);
    });
}
