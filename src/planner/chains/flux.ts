import type { Reason } from '../../spectro/verdict.js';
import { unknownStandard } from '../../recipes/flux/choose-tables.js';
import { chooseStoredResponse, inputOf } from '../choose-calibration.js';
import { daysBetween, describeDays, nightOf, sameNight } from '../night.js';
import type { PlannedInput } from '../plan.js';
import { type PlanBuilder, type StepDraft, stemOf, storedMasters } from '../plan-builder.js';
import { describeSetup, differences, LIGHT_PATH, share } from '../setup.js';
import type { ReadFrame, UsableFrame } from '../sorted-frames.js';
import { describeMaster } from '../stored-master.js';
import { textOf } from '../../instruments/header-values.js';
import { matchStandard, sameStarName } from '../../instruments/standards.js';

export const FLUX_RECIPES = ['response', 'fluxcal'];

/** An exposure, and the step that gives its spectra. */
export interface Extraction {
  frame: UsableFrame;
  step: string;
}

interface PlannedResponse {
  standards: Extraction[];
  step: string;
}

/** How a chain measures its responses. */
export interface ResponseMethod {
  /** Standards that differ in this are not combined. */
  apart?: (frame: UsableFrame) => unknown;
  /** The step, from that of a long slit and the first of its standards. */
  step?: (draft: StepDraft, frame: UsableFrame) => StepDraft;
  recipe: string;
}

const spectraOf = ({ frame, step }: Extraction, optional: boolean): PlannedInput => {
  return { tag: 'SPECTRUM', step, why: `They are the spectra of ${frame.name}.`, optional };
};

/** Tables in the folder that are tagged as ESO's pipelines tag theirs. */
const tablesTagged = (tables: readonly ReadFrame[], tag: string) =>
  tables.filter(({ summary }) => textOf(summary.header, 'ESO PRO CATG') === tag);

function groupStandards(standards: readonly Extraction[], apart: (frame: UsableFrame) => unknown): Extraction[][] {
  const groups: Extraction[][] = [];
  for (const standard of standards) {
    const { frame } = standard;
    const group = groups.find(
      ([{ frame: first }]) =>
        share([...LIGHT_PATH, 'slit width'], first, frame) &&
        sameNight(first.facts, frame.facts) &&
        apart(first) === apart(frame),
    );
    if (group) group.push(standard);
    else groups.push([standard]);
  }
  return groups;
}

/** Of the same night first; then through the same slit, whose losses are alike; then the nearest in time. */
function chooseResponse(responses: readonly PlannedResponse[], frame: UsableFrame) {
  const ranked = responses
    .filter(({ standards }) => share(LIGHT_PATH, standards[0].frame, frame))
    .map(({ standards, step }) => {
      const first = standards[0].frame;
      const days = Math.min(...standards.map((each) => daysBetween(each.frame.facts, frame.facts) ?? Number.MAX_VALUE));
      const isOwn = standards.some((each) => each.frame === frame);
      const rank = [!isOwn, !sameNight(first.facts, frame.facts), !share(['slit width'], first, frame)].map(Number);
      return { step, first, days, rank: [...rank, days] };
    })
    .sort((a, b) => a.rank.map((value, i) => value - b.rank[i]).find(Boolean) ?? 0);
  if (ranked.length === 0) return undefined;
  const [{ step, first, days }] = ranked;
  const isStale = !sameNight(first.facts, frame.facts);
  const when =
    days === Number.MAX_VALUE
      ? 'of unknown time'
      : `of ${isStale ? 'another' : 'the same'} night, ${describeDays(days)} away`;
  const message = `The standard ${first.name} is ${when}, so the level of the fluxes rests on the weather. Supply one from the night of the exposure if there is any.`;
  return {
    input: {
      tag: 'RESPONSE',
      step,
      why: `The standard ${first.name} has the same set-up and is ${when}.`,
      optional: false,
    },
    warnings: isStale ? [{ code: 'standard-of-another-night', message }] : [],
  };
}

function storedResponse(builder: PlanBuilder, frame: UsableFrame) {
  const choice = chooseStoredResponse(storedMasters(builder, 'RESPONSE'), frame);
  return choice && { input: inputOf('RESPONSE', choice), warnings: choice.warnings };
}

function whyNoFluxes(frame: UsableFrame, standards: readonly Extraction[]): Reason {
  const [nearest] = standards
    .map((standard) => ({ ...standard.frame, found: differences(LIGHT_PATH, standard.frame, frame) }))
    .sort((a, b) => a.found.length - b.found.length);
  const untimed = [frame, ...(nearest?.found.length === 0 ? [nearest] : [])].find(({ facts }) => !facts.exposureTime);
  if (nearest?.found.length === 0 && untimed)
    return {
      code: 'flux-facts-missing',
      message: `Fluxes need the exposure time, and ${untimed.name} has none. Supply it for this frame.`,
    };
  if (nearest?.found.length === 0) return unknownStandard(nearest.name, nearest.facts.target);
  const miss = nearest ? ` The standard ${nearest.name} has ${nearest.found.join('; ')}.` : '';
  return {
    code: 'no-standard',
    message: `There is no standard star of the set-up (${describeSetup(frame)}).${miss} Supply an exposure of one.`,
  };
}

/**
 * A response for each set-up, slit and night that has standards, and fluxes for every exposure that one of them serves.
 * Nothing that gives counts waits for these steps. Returns the steps that give fluxes.
 */
export function planFluxes(
  extractions: readonly Extraction[],
  builder: PlanBuilder,
  tables: readonly ReadFrame[] = [],
  { recipe, apart, step = (draft) => draft }: ResponseMethod = { recipe: 'response' },
): Extraction[] {
  const standards = extractions.filter(({ frame }) => frame.kind === 'standard');
  const isNamed = builder.asked(recipe, 'star') !== undefined;
  const ownTable = ({ facts }: UsableFrame) =>
    isNamed
      ? undefined
      : tablesTagged(tables, 'STD_FLUX_TABLE').find(({ summary: { header } }) =>
          sameStarName(textOf(header, 'ESO OBS TARG NAME') ?? textOf(header, 'OBJECT'), facts.target),
        );
  const usable = standards.filter(
    ({ frame }) =>
      frame.facts.exposureTime && (isNamed || matchStandard(frame.facts, builder.standards) || ownTable(frame)),
  );
  const [extinction] = tablesTagged(tables, 'EXTINCT_TABLE');

  const responses = groupStandards(usable, apart ?? ownTable).map((group): PlannedResponse => {
    const { frame } = group[0];
    const given = Object.entries({ STD_FLUX_TABLE: ownTable(frame), EXTINCT_TABLE: extinction });
    const calibrations = [
      ...group.map((standard) => spectraOf(standard, group.length > 1)),
      ...given.flatMap(([tag, table]) => (table ? { tag, frame: table.id } : [])),
    ];
    const label = [nightOf(frame.facts), frame.facts.disperser];
    const master = describeMaster(
      'RESPONSE',
      group.map((standard) => standard.frame),
    );
    return {
      standards: group,
      step: builder.add(step({ recipe, label, tag: '', frames: [], calibrations, master }, frame)),
    };
  });

  return extractions.flatMap((extraction) => {
    const { frame } = extraction;
    const choice = frame.facts.exposureTime
      ? (chooseResponse(responses, frame) ?? storedResponse(builder, frame))
      : undefined;
    if (!choice) {
      builder.lack(frame, whyNoFluxes(frame, standards));
      return [];
    }
    const calibrations = [spectraOf(extraction, false), choice.input];
    const draft = {
      recipe: 'fluxcal',
      label: [stemOf(frame.name)],
      tag: '',
      frames: [],
      calibrations,
      warnings: choice.warnings,
    };
    return { frame, step: builder.add(draft) };
  });
}
