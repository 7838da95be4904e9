import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { groupBy } from '../../numeric/group-by.js';
import type { Schemas } from '../api.js';
import { Sparkline } from '../catalog/previews.js';
import { DownloadButton, isScienceImage } from '../catalog/product-table.js';
import { Empty, Section, Table, Verdict } from '../ui/index.js';
import { distinct } from '../words.js';
import type { Night } from './problems.js';

type Product = Schemas['Product'];

export interface SpectrumRow extends Pick<Product, 'verdict' | 'reasons'> {
  frame: string;
  slit: number;
  /** Absent where a slit gave no spectrum. */
  product?: Product;
  flux?: Product;
  image?: Product;
  /** On the highest S/N of a slit with several objects, which all bear the target's name: their number. */
  bestOf?: number;
}

const byName = new Intl.Collator('en', { numeric: true });
const URGENCY = { refused: 0, warning: 1, good: 2 };

/** Every spectrum, and every slit that gave none. Problems come first. */
export function spectrumRows({ reduction: { products, jobs }, report }: Night): SpectrumRow[] {
  const byFile = new Map(products.map((product) => [product.file, product]));
  const fluxFiles = new Map(report?.spectra.map(({ file, fluxFile }) => [file, fluxFile]));
  const inFlux = new Set(fluxFiles.values());
  const images = new Map(products.filter(isScienceImage).map((image) => [image.jobId, image]));
  const spectra = products.flatMap((product): SpectrumRow | [] => {
    const { spectrum, verdict, reasons, file, jobId } = product;
    return spectrum && !inFlux.has(file)
      ? {
          ...spectrum,
          verdict,
          reasons,
          product,
          flux: byFile.get(fluxFiles.get(file) ?? ''),
          image: images.get(jobId),
        }
      : [];
  });
  const snrOf = ({ product }: SpectrumRow) => product?.spectrum?.snr ?? 0;
  for (const [, objects] of groupBy(spectra, ({ product, frame, slit }) => `${product?.jobId} ${frame} ${slit}`)) {
    if (objects.length > 1) objects.reduce((a, b) => (snrOf(b) > snrOf(a) ? b : a)).bestOf = objects.length;
  }
  const empty = (report?.slits ?? [])
    .filter((slit) => slit.spectra === 0)
    .map((slit) => ({ ...slit, image: images.get(jobs.find(({ step }) => step === slit.step)?.id ?? '') }));
  return [...spectra, ...empty].sort(
    (a, b) => URGENCY[a.verdict] - URGENCY[b.verdict] || byName.compare(a.frame, b.frame) || a.slit - b.slit,
  );
}

function Row({ row, picked, onPick }: { row: SpectrumRow; picked: boolean; onPick(): void }): VNode {
  const { frame, slit, verdict, reasons, product, flux, image, bestOf } = row;
  const snr = product?.spectrum?.snr;
  return (
    <tr>
      <td class="fit">
        {product && <input type="checkbox" aria-label={`Overlay ${product.name}`} checked={picked} onChange={onPick} />}
      </td>
      <td class="name lead">
        {product ? <a href={`/spectrum/${product.id}`}>{product.spectrum?.target ?? product.name}</a> : 'No spectrum'}
        <div class="muted">
          {frame}
          <br />
          Slit {slit}
          {product?.spectrum && `, at ${product.spectrum.position.toFixed(1)} px`}
          {bestOf && <strong> · best of {bestOf}</strong>}
        </div>
      </td>
      <td>
        <Verdict verdict={verdict} />{' '}
        {flux && flux.verdict !== verdict && (
          <span class={`badge ${flux.verdict}`} title={flux.reasons.map(({ message }) => message).join('\n')}>
            flux: {flux.verdict}
          </span>
        )}
        <div class="muted codes" title={reasons.map(({ message }) => message).join('\n')}>
          {distinct(reasons.map(({ code }) => code)).map((code) => (
            <span>{code}</span>
          ))}
        </div>
      </td>
      <td class="number" data-label={product && 'S/N'}>
        {snr?.toFixed(snr < 100 ? 1 : 0)}
      </td>
      <td class="wide outline">
        {product ? (
          !product.deletedAt && <Sparkline id={product.id} name={product.name} />
        ) : (
          <span class="muted">{reasons[0]?.message}</span>
        )}
      </td>
      <td class="number">
        {flux && (
          <a class="button small" href={`/spectrum/${flux.id}`}>
            Flux
          </a>
        )}{' '}
        {image && (
          <a class="button small" href={`/image/${image.id}`}>
            2-D
          </a>
        )}{' '}
        {product && (
          <a class="button small" href={`/products/${product.id}`}>
            Details
          </a>
        )}{' '}
        {product && <DownloadButton product={product} />}
      </td>
    </tr>
  );
}

export function SpectraTable({ rows, none }: { rows: SpectrumRow[]; none: string }): VNode {
  const [picked, setPicked] = useState<string[]>([]);
  const [filter, setFilter] = useState('');
  const toggle = (id: string) =>
    setPicked(picked.includes(id) ? picked.filter((other) => other !== id) : [...picked, id]);
  const matching = rows.filter(({ frame, slit, verdict, product }) =>
    `${product?.spectrum?.target ?? ''} ${frame} slit ${slit} ${verdict}`
      .toLowerCase()
      .includes(filter.trim().toLowerCase()),
  );
  const tools = rows.length > 1 && (
    <div class="row">
      {picked.length > 1 && (
        <a class="button primary" href={`/spectrum/${picked[0]}?with=${picked.slice(1).join(',')}`}>
          Overlay {picked.length}
        </a>
      )}
      <input
        type="search"
        aria-label="Filter the spectra"
        placeholder="Filter"
        onInput={(event) => setFilter(event.currentTarget.value)}
      />
    </div>
  );
  return (
    <Section title="Spectra" aside={tools}>
      {matching.length === 0 ? (
        <Empty>{rows.length === 0 ? none : 'No spectrum fits this filter.'}</Empty>
      ) : (
        <Table label="Spectra" headings={['Overlay', 'Object', 'Verdict', 'S/N#', 'Spectrum', 'Open#']} cards>
          {matching.map((row) => {
            const id = row.product?.id ?? `${row.frame} ${row.slit}`;
            return <Row key={id} row={row} picked={picked.includes(id)} onPick={() => toggle(id)} />;
          })}
        </Table>
      )}
    </Section>
  );
}
