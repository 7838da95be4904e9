import { type Hdu, type Header, readFits } from '../../formats/index.js';
import type { Image } from '../../numeric/image.js';
import { readSlits } from '../../recipes/products/slit-table.js';
import { client, dataOf, fetchBytes, type Schemas } from '../api.js';
import { getJob, getProduct, type ProductDetail } from '../catalog/lookups.js';
import { type Geometry, readTraces } from './geometry.js';
import { openRemoteFits, type RemoteHdu } from './remote-fits.js';

export interface Picture extends Image {
  name: string;
  unit?: string;
}

export interface Plane {
  key: string;
  label: string;
  /** Not turned or trimmed, so the slits do not apply. */
  raw?: boolean;
  /** A raw file can hold several detectors. */
  load(): Promise<Picture[]>;
}

export interface OpenImage {
  name: string;
  header?: Header;
  planes: Plane[];
  geometry: Geometry;
  product?: ProductDetail;
  job?: Schemas['Job'];
  frame?: Schemas['FrameDetail'];
  /** What other planes say of a pixel. */
  details?(x: number, y: number): Promise<{ wave?: number; flags?: number }>;
}

const PLANE_NAMES: Record<string, string | undefined> = {
  SCI: 'Calibrated',
  SKY: 'Sky',
  RESID: 'Residual',
  VAR: 'Variance',
  WAVE: 'Wavelength',
  MASK: 'Mask',
  'IMAGE.ERR': 'Error',
};

/** `readImage` would run WebAssembly, which the page's policy does not allow. */
function picturesOf(hdus: readonly Hdu[]): Picture[] {
  return hdus.flatMap((hdu) => {
    if (hdu.type !== 'image' || hdu.shape.length === 0 || hdu.shape.includes(0)) return [];
    const [width, data] = [hdu.shape[0], new Float32Array(hdu.readValues())];
    return [
      {
        name: hdu.name ?? `HDU ${hdu.index}`,
        unit: hdu.header.string('BUNIT'),
        width,
        height: data.length / width,
        data,
      },
    ];
  });
}

/** Keeps a result, but not a failure. */
function once<Result>(load: () => Promise<Result>): () => Promise<Result> {
  let kept: Promise<Result> | undefined;
  return () =>
    (kept ??= load().catch((error: unknown) => {
      kept = undefined;
      throw error;
    }));
}

/** A raw file may be compressed, so it comes whole. */
function rawPlane(id: string): Plane {
  return {
    key: 'raw',
    label: 'Raw',
    raw: true,
    load: once(async () => picturesOf(readFits(await fetchBytes(`/v1/frames/${id}/content`)))),
  };
}

function storedPlanes(hdus: readonly RemoteHdu[]): Plane[] {
  const planes = hdus.flatMap(({ name, shape, read }, index): Plane[] => {
    const label = name ? (PLANE_NAMES[name] ?? name) : 'Image';
    return shape.length > 0
      ? [{ key: name?.toLowerCase() ?? String(index), label, load: once(async () => picturesOf([await read()])) }]
      : [];
  });
  const [science, sky] = ['sci', 'sky'].map((key) => planes.find((plane) => plane.key === key));
  if (!science || !sky) return planes;
  const load = once(async () => {
    const [[all], [{ data }]] = await Promise.all([science.load(), sky.load()]);
    return [{ ...all, data: all.data.map((value, i) => value - data[i]) }];
  });
  return planes.toSpliced(planes.indexOf(sky) + 1, 0, { key: 'net', label: 'Sky-subtracted', load });
}

async function geometryOf(hdus: readonly RemoteHdu[]): Promise<Geometry> {
  const { header } = hdus[0];
  const offset = header.number(header.boolean('TRANSPOS') ? 'TRIMX' : 'TRIMY') ?? 0;
  const [slitHdu, traceHdu] = await Promise.all(
    ['SLITS', 'TRACES'].map((name) => hdus.find((hdu) => hdu.name === name)?.read()),
  );
  const slits = slitHdu?.type === 'table' ? readSlits(slitHdu.readTable()) : [];
  return { offset, slits, traces: traceHdu?.type === 'table' ? readTraces(traceHdu.readTable(), slits, offset) : [] };
}

async function openProduct(id: string): Promise<OpenImage> {
  const product = await getProduct(id);
  if (!product.mediaType.includes('fits')) throw new Error(`${product.name} is not a FITS image.`);
  const read = (start: number, end: number) => fetchBytes(`/v1/products/${id}/content`, { range: [start, end - 1] });
  const [job, hdus] = await Promise.all([getJob(product.jobId), openRemoteFits(read, product.size)]);
  const planes = storedPlanes(hdus);
  if (planes.length === 0) throw new Error(`${product.name} holds no image.`);
  const raw = job.inputs.find(({ type, tag }) => type === 'frame' && /^(MOS_)?(SCIENCE|STANDARD)/.test(tag));
  const { header } = hdus[0];
  const [waves, mask] = ['WAVE', 'MASK'].map((name) => hdus.find((hdu) => hdu.name === name && hdu.shape.length === 2));
  const [start = NaN, step = NaN, origin = 1] = ['CRVAL1', 'CD1_1', 'CRPIX1'].map((key) => header.number(key));
  const even = (x: number) =>
    /Angstrom/.test(header.card('CD1_1')?.comment ?? '') ? start + (x + 1 - origin) * step : undefined;
  return {
    name: product.name,
    product,
    job,
    header,
    planes: [...(raw ? [rawPlane(raw.id)] : []), ...planes],
    geometry: await geometryOf(hdus),
    async details(x, y) {
      const [wave = even(x), flags] = await Promise.all([waves?.pixel(x, y), mask?.pixel(x, y)]);
      return { wave, flags };
    },
  };
}

/** A frame or a product. Of a product only the headers and the small tables are fetched. */
export async function openImage(id: string): Promise<OpenImage> {
  if (!id.startsWith('frm_')) return openProduct(id);
  const frame = await dataOf(client.GET('/v1/frames/{id}', { params: { path: { id } } }));
  return { name: frame.name, frame, planes: [rawPlane(id)], geometry: { slits: [], traces: [], offset: 0 } };
}
