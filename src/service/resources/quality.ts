import type { QualityFigures } from '../../recipes/recipe.js';
import type { Verdict } from '../../spectro/verdict.js';
import { readDocument } from '../catalog/documents.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import type { ProjectContext } from '../context.js';

type Figure = 'biasLevel' | 'readNoise' | 'arcRms' | 'resolution' | 'efficiency';
type Figures = Partial<Record<Figure, number>>;

export interface QualityPoint {
  productId: string;
  jobId: string;
  reductionId?: string;
  tag: string;
  verdict: Verdict;
  instrument?: string;
  setup: string;
  night?: string;
  dateObs?: string;
  figures: Figures;
}

/** The products that stand for a calibration, ESO's among them. */
const TAGS = [
  'MASTER_BIAS',
  'WAVE_SOLUTION',
  'RESPONSE',
  'MOS_DISP_COEFF',
  ...['LSS', 'MOS', 'MXU', 'PMOS'].flatMap((mode) => [`DISP_COEFF_${mode}`, `DISP_COEFF_LONG_${mode}`]),
];

/** From the names that recipes use. What a recipe does not measure is not a number. */
function figuresOf(quality: QualityFigures): Record<Figure, unknown> {
  const { level, readNoise, rmsPixels, center, fwhmAngstrom, resolution, peakEfficiency } = quality;
  return {
    biasLevel: level,
    readNoise,
    arcRms: rmsPixels,
    resolution: resolution ?? Number(center) / Number(fwhmAngstrom),
    efficiency: peakEfficiency,
  };
}

/** A frame's `setup` in a few words. */
function setupLabel(setup: string | null): string {
  const { disperser, setting, filter, mask, slit, binning, window, readout } = JSON.parse(setup ?? '{}');
  const parts = [disperser, setting, filter, mask, slit && `${slit}″`, binning?.join('×'), window, readout];
  return parts.filter(Boolean).join(', ');
}

const FIRST_FRAME = {
  where: { frameId: { not: null } },
  orderBy: { position: 'asc' },
  take: 1,
  select: { frame: { select: { id: true, instrument: true, setup: true, night: true, dateObs: true } } },
} as const;

/** The figures of calibrations, each dated by its first raw frame. A page lists a repeated calibration once. */
export async function searchQuality(
  { catalog, projectId }: ProjectContext,
  search: PageRequest & { instrument?: string },
): Promise<Page<QualityPoint>> {
  const ofInstrument = { frame: { instrument: search.instrument } };
  const inputs = { some: { OR: [ofInstrument, { product: { job: { inputs: { some: ofInstrument } } } }] } };
  const filter = {
    projectId,
    deletedAt: null,
    tag: { in: TAGS },
    job: search.instrument === undefined ? undefined : { inputs },
  };
  const include = { job: { select: { reductionId: true, outcome: true, inputs: FIRST_FRAME } } };
  const page = await readPage(
    (query) => catalog.product.findMany({ ...query, where: { ...query.where, ...filter }, include }),
    (row) => row,
    search,
  );
  // A response is made from spectra, so its frame lies one job further back.
  const behind = await catalog.jobInput.findMany({
    where: { projectId, jobId: { in: page.items.filter(({ job }) => !job.inputs[0]).map(({ jobId }) => jobId) } },
    orderBy: { position: 'asc' },
    select: { jobId: true, product: { select: { job: { select: { inputs: FIRST_FRAME } } } } },
  });

  const points = new Map<string, QualityPoint>();
  for (const { id, jobId, tag, job, description } of page.items) {
    const earlier = behind.find((input) => input.jobId === jobId && input.product)?.product?.job;
    const frame = (job.inputs[0] ?? earlier?.inputs[0])?.frame;
    const { quality, verdict } = readDocument('description', description);
    const outcome = job.outcome ? readDocument('outcome', job.outcome) : undefined;
    const measured = { ...(outcome?.status === 'succeeded' && outcome.result.quality), ...quality };
    const figures = Object.entries(figuresOf(measured)).filter(([, value]) => Number.isFinite(value));
    const key = `${tag} ${frame?.id ?? id}`;
    if (figures.length === 0 || points.has(key)) continue;
    points.set(key, {
      productId: id,
      jobId,
      reductionId: job.reductionId ?? undefined,
      tag,
      verdict,
      instrument: frame?.instrument ?? undefined,
      setup: setupLabel(frame?.setup ?? null),
      night: frame?.night ?? undefined,
      dateObs: frame?.dateObs ?? undefined,
      figures: Object.fromEntries(figures) as Figures,
    });
  }
  return { items: [...points.values()], next: page.next };
}
