import type { ProductDescription, QualityFigures, RecipeResult, RefusedPart } from '../recipes/recipe.js';
import type { Judgement, Reason } from '../spectro/verdict.js';
import type { Plan, PlannedFrame, PlannedInput, PlannedStep } from './plan.js';
import { type SlitVerdict, slitVerdicts } from './slit-verdicts.js';
import { fluxesOf } from './reported-fluxes.js';

export type StepOutcome =
  | { status: 'succeeded'; result: RecipeResult; products: ProductDescription[] }
  | { status: 'refused' | 'failed' | 'cancelled'; reason: Reason };

export interface ReportedSpectrum extends Judgement {
  /** Relative to the report. */
  file: string;
  /** The raw frame's name, and its id in `frames`, which tells frames of one name apart. */
  frame: string;
  frameId?: string;
  slit: number;
  position: number;
  target?: string;
  snr: number;
  /** The same in physical fluxes, or why there is none. */
  fluxFile?: string;
  noFlux?: Reason;
}

export interface ReportedStep extends Judgement {
  id: string;
  recipe: string;
  status: StepOutcome['status'];
  inputs: PlannedInput[];
  parameters: Record<string, unknown>;
  quality: QualityFigures;
  products: (Judgement & { file: string; tag: string; quality: QualityFigures })[];
}

export interface ReportedSlit extends SlitVerdict {
  step: string;
  /** The name of the step's first raw frame. */
  frame: string;
}

/** report.json */
export interface Report {
  format: 1;
  frames: PlannedFrame[];
  spectra: ReportedSpectrum[];
  slits: ReportedSlit[];
  refused: (RefusedPart & { step?: string })[];
  steps: ReportedStep[];
}

const NOT_RUN: StepOutcome = { status: 'cancelled', reason: { code: 'not-run', message: 'The step was not run.' } };

/** Whether a spectrum is one order of an echelle exposure whose merged spectrum is among the others. */
export function isSingleOrder({ file, slit }: ReportedSpectrum, { steps }: Pick<Report, 'steps'>): boolean {
  return slit !== 0 && steps.some(({ id, recipe }) => recipe === 'echelle_extract' && file.startsWith(`${id}/`));
}

export const productFile = (step: string, name: string): string => `${step}/${name}`;

function reportedStep({ id, recipe, inputs, parameters }: PlannedStep, outcome: StepOutcome): ReportedStep {
  const planned = { id, recipe, status: outcome.status, inputs, parameters };
  if (outcome.status !== 'succeeded') {
    return { ...planned, verdict: 'refused', reasons: [outcome.reason], quality: {}, products: [] };
  }
  const { verdict, reasons, quality } = outcome.result;
  const products = outcome.products.map(({ name, tag, verdict, reasons, quality }) => {
    return { file: productFile(id, name), tag, verdict, reasons, quality };
  });
  return { ...planned, verdict, reasons, quality, products };
}

function slitsOf(step: PlannedStep, outcomes: Readonly<Record<string, StepOutcome>>): SlitVerdict[] {
  const outcome = outcomes[step.id] ?? NOT_RUN;
  const { slits: listed = [] } = step;
  if (outcome.status !== 'succeeded') {
    const refused = listed.map((slit) => ({ ...outcome.reason, slit }));
    return slitVerdicts({ listed, searched: [], spectra: [], refused });
  }
  const spectra = outcome.products.flatMap(({ spectrum, verdict, reasons }) =>
    spectrum ? { slit: spectrum.slit, verdict, reasons } : [],
  );
  const { slits: searched = [] } = outcome.result;
  if (searched.length + spectra.length === 0) return [];
  const earlier = step.inputs.flatMap((input) => ('step' in input ? (outcomes[input.step] ?? []) : []));
  const refused = [outcome, ...earlier].flatMap((each) => (each.status === 'succeeded' ? each.result.refused : []));
  return slitVerdicts({ listed, searched, spectra, refused });
}

export function buildReport(plan: Plan, outcomes: Readonly<Record<string, StepOutcome>>): Report {
  const report: Report = {
    format: 1,
    frames: plan.frames,
    spectra: [],
    slits: [],
    refused: [...plan.refused],
    steps: [],
  };
  const frames = new Map(plan.frames.map((frame) => [frame.id, frame]));
  for (const step of plan.steps) {
    const outcome = outcomes[step.id] ?? NOT_RUN;
    const own = step.inputs.filter(({ tag }) => tag !== 'NOD');
    const raw = own.flatMap((input) => ('frame' in input ? (frames.get(input.frame) ?? []) : []));
    const only = raw.length === 1 ? raw[0] : undefined;
    const origin = { step: step.id, ...(only && { frame: only.name }) };
    report.steps.push(reportedStep(step, outcome));
    report.slits.push(...slitsOf(step, outcomes).map((slit) => ({ step: step.id, frame: raw[0].name, ...slit })));
    if (outcome.status !== 'succeeded') {
      report.refused.push({ ...origin, ...outcome.reason });
      continue;
    }
    report.refused.push(...outcome.result.refused.map((part) => ({ ...origin, ...part })));
    for (const { name, spectrum, verdict, reasons } of outcome.products) {
      if (!spectrum) continue;
      report.spectra.push({ file: productFile(step.id, name), ...spectrum, frameId: only?.id, verdict, reasons });
    }
  }
  for (const spectrum of report.spectra) Object.assign(spectrum, fluxesOf(spectrum, report.steps, plan));
  return report;
}
