import { InvalidProfile, resolveProfile } from '../../instruments/profiles.js';
import { splitCombining } from '../../planner/chains/combine.js';
import { CHAINS } from '../../planner/plan-night.js';
import { shareParameters } from '../../planner/share-parameters.js';
import { InvalidRequest } from '../../recipes/parameters.js';
import { newId } from '../catalog/catalog.js';
import { readDocument, type RuleRequest, writeDocument } from '../catalog/documents.js';
import type { Rule } from '../catalog/generated/client.js';
import { type Page, type PageRequest, readPage } from '../catalog/paging.js';
import type { ProjectContext } from '../context.js';
import { notFound, Rejection } from '../errors.js';
import type { Treatment } from '../rules/plan-exposures.js';
import { criteriaOf } from '../search/criteria.js';

export interface RuleView extends RuleRequest {
  id: string;
  settleSeconds: number;
  createdAt: string;
}

export interface RuleFrameView {
  frameId: string;
  night?: string;
  reductionId?: string;
  problem?: string;
}

export const DEFAULT_SETTLE_SECONDS = 30;
const MOST_RULES = 100;

const presentRule = ({ id, settleSeconds, request, createdAt }: Rule): RuleView => ({
  id,
  ...readDocument('rule', request),
  settleSeconds,
  createdAt: createdAt.toISOString(),
});

/** The frames are not known yet, so the parameters need only suit one chain of recipes. */
export function checkTreatment({ registry }: ProjectContext, { instrument, parameters = {} }: Treatment): void {
  try {
    if (instrument !== undefined) resolveProfile(instrument);
  } catch (error) {
    throw error instanceof InvalidProfile ? new InvalidRequest([error.message]) : error;
  }
  const [combining, others] = splitCombining(parameters);
  const faults: unknown[] = [];
  for (const { recipes } of CHAINS) {
    const names = [...recipes, ...(combining.coadd ? ['coadd'] : [])];
    try {
      shareParameters(
        names.flatMap((name) => registry.find(name) ?? []),
        others,
      );
      return;
    } catch (error) {
      faults.push(error);
    }
  }
  throw faults[0];
}

export async function createRule(
  context: ProjectContext,
  { settleSeconds = DEFAULT_SETTLE_SECONDS, ...request }: RuleRequest & { settleSeconds?: number },
): Promise<RuleView> {
  const { catalog, projectId } = context;
  criteriaOf(request.search ?? {});
  checkTreatment(context, request);
  if ((await catalog.rule.count({ where: { projectId } })) >= MOST_RULES) {
    throw new Rejection('conflict', 'too-many-rules', `A project can have ${MOST_RULES} rules. Delete one first.`);
  }
  const data = { id: newId('rul'), projectId, settleSeconds, request: writeDocument('rule', request) };
  return presentRule(await catalog.rule.create({ data }));
}

export function listRules({ catalog, projectId }: ProjectContext, request: PageRequest): Promise<Page<RuleView>> {
  return readPage(
    (page) => catalog.rule.findMany({ ...page, where: { ...page.where, projectId } }),
    presentRule,
    request,
  );
}

export async function getRule(
  { catalog, projectId }: ProjectContext,
  id: string,
): Promise<RuleView & { idle: boolean }> {
  const row = await catalog.rule.findFirst({ where: { projectId, id } });
  if (!row) throw notFound('rule', id);
  // In this order, because work moves from the first table to the second.
  const work =
    (await catalog.arrival.findFirst({ where: { ruleId: id } })) ??
    (await catalog.ruleFrame.findFirst({ where: { ruleId: id, due: true } }));
  return { ...presentRule(row), idle: !work };
}

export async function listRuleFrames(
  context: ProjectContext,
  id: string,
  request: PageRequest,
): Promise<Page<RuleFrameView>> {
  await getRule(context, id);
  return readPage(
    (page) => context.catalog.ruleFrame.findMany({ ...page, where: { ...page.where, ruleId: id } }),
    ({ frameId, night, reductionId, problem }) => ({
      frameId,
      night: night ?? undefined,
      reductionId: reductionId ?? undefined,
      problem: problem ?? undefined,
    }),
    request,
  );
}

/** Its reductions stay. */
export function deleteRule({ catalog, projectId }: ProjectContext, id: string): Promise<void> {
  return catalog.$transaction(async (tx) => {
    if ((await tx.rule.deleteMany({ where: { projectId, id } })).count === 0) throw notFound('rule', id);
    await tx.arrival.deleteMany({ where: { ruleId: id } });
    await tx.ruleFrame.deleteMany({ where: { ruleId: id } });
  });
}
