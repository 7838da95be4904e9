import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { EXPORT_FORMATS, type ExportFormat } from '../../recipes/export/formats.js';
import { download } from '../api.js';
import { ActionButton } from '../ui/index.js';
import { type LoadedSpectrum } from './load-spectrum.js';

const FORMAT_NAMES: Record<ExportFormat, string> = {
  csv: 'CSV',
  ecsv: 'ECSV',
  votable: 'VOTable',
  iraf: 'IRAF image',
  eso: 'ESO table',
  fits: 'FITS table',
};

export function Downloads({ loaded: { product, rows } }: { loaded: LoadedSpectrum }): VNode {
  const [medium, setMedium] = useState('');
  const path = `/v1/products/${product.id}/content`;
  return (
    <section class="panel stack">
      <h2>Download</h2>
      <div class="row">
        <ActionButton action={() => download(path)}>Original FITS</ActionButton>
        {!rows &&
          (Object.keys(EXPORT_FORMATS) as ExportFormat[]).map((format) => (
            <ActionButton action={() => download(`${path}?format=${format}${medium && `&medium=${medium}`}`)}>
              {FORMAT_NAMES[format]}
            </ActionButton>
          ))}
      </div>
      {!rows && (
        <div class="controls">
          <label>
            Exported wavelengths
            <select value={medium} onChange={({ currentTarget }) => setMedium(currentTarget.value)}>
              <option value="">as stored</option>
              <option value="air">in air</option>
              <option value="vacuum">in vacuum</option>
            </select>
          </label>
        </div>
      )}
    </section>
  );
}
