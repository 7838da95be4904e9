// A rule works in two durable stages: settled arrivals make exposures due, and due exposures are planned by night.
// Any number of processes may run both at once, and may die at any point.
import { InvalidRequest } from '../../recipes/parameters.js';
import { storable, type Transaction } from '../catalog/catalog.js';
import { readDocument } from '../catalog/documents.js';
import type { Rule, RuleFrame } from '../catalog/generated/client.js';
import { deliver, type ProjectContext, type ServiceContext } from '../context.js';
import { Rejection } from '../errors.js';
import { insertReduction } from '../resources/reduction-submission.js';
import { filterFrames } from '../search/find-frames.js';
import { type Night, REACH_DAYS } from './calibrations-at-hand.js';
import { calibrationsOf, type NightPlan, planFor, whyNotReduced } from './exposure-steps.js';
import { planExposures } from './plan-exposures.js';

/** A stream that never pauses is looked at after so many settling times. */
const PATIENCE = 10;
const REST_MS = 30_000;
/** Leaves room for calibrations within the limit on a reduction's frames. */
const EXPOSURE_SHARE = 0.2;

/** False if the rule has been deleted. */
async function lockRule(tx: Transaction, id: string): Promise<boolean> {
  return (await tx.$executeRaw`SELECT 1 FROM "Rule" WHERE "id" = ${id} FOR UPDATE`) > 0;
}

async function takeArrivals(tx: Transaction, rule: Rule, detector: string): Promise<void> {
  const { id: ruleId, projectId } = rule;
  if (!(await lockRule(tx, ruleId))) return;
  const arrivals = await tx.$queryRaw<{ frameId: string | null; mjd: number | null; calibrates: boolean }[]>`
    DELETE FROM "Arrival" WHERE "ruleId" = ${ruleId} AND "detector" = ${detector}
    RETURNING "frameId", "mjd", "calibrates"`;
  const ids = arrivals.flatMap(({ frameId }) => frameId ?? []);
  const frames = await filterFrames(
    tx,
    projectId,
    { kind: 'science', ...readDocument('rule', rule.request).search },
    ids,
  );
  await tx.ruleFrame.createMany({
    data: frames.map(({ id, night, mjd }) => ({ projectId, ruleId, frameId: id, detector, night, mjd })),
    skipDuplicates: true,
  });
  // Another exposure can serve only its own night, with its sky lines.
  const reaches = new Map<number | null, number>();
  for (const { mjd, calibrates } of arrivals) {
    const day = mjd === null ? null : Math.round(mjd);
    reaches.set(day, Math.max(reaches.get(day) ?? 0, calibrates ? REACH_DAYS + 1 : 1.5));
  }
  const OR = [...reaches].map(([day, reach]) => ({
    mjd: day === null ? null : { gte: day - reach, lte: day + reach },
  }));
  if (OR.length === 0) return;
  await tx.ruleFrame.updateMany({ where: { ruleId, detector, OR }, data: { due: true, turn: { increment: 1 } } });
}

/** Losing a calibration is no reason to reduce again: only one that the exposure has not had is. */
function verdictOn(planned: NightPlan | string, row: RuleFrame): { problem: string | null; calibrations?: string } {
  if (typeof planned === 'string') return { problem: planned };
  const calibrations = calibrationsOf(planned, row.frameId);
  if (calibrations.length === 0) return { problem: whyNotReduced(planned.plan, row.frameId) };
  const isNew = calibrations.some((name) => !row.calibrations?.includes(name));
  return { problem: null, calibrations: isNew ? calibrations.join(' ') : undefined };
}

async function reduceNight(context: ProjectContext, rule: Rule, { detector, night }: Night): Promise<void> {
  const { catalog, limits } = context;
  const rows = await catalog.ruleFrame.findMany({
    where: { ruleId: rule.id, detector, night, due: true },
    orderBy: { seq: 'asc' },
    take: Math.ceil(limits.frames * EXPOSURE_SHARE),
  });
  if (rows.length === 0) return;
  const ids = rows.map(({ frameId }) => frameId);
  const request = readDocument('rule', rule.request);
  const planned = await planExposures(context, { detector, night }, ids, request).catch((error: unknown) => {
    if (error instanceof InvalidRequest) return error.message;
    throw error;
  });
  const verdicts = rows.map((row) => ({ ...verdictOn(planned, row), row }));
  const changed = verdicts.flatMap(({ row, calibrations }) => (calibrations ? row.frameId : []));

  const deliveries = await catalog.$transaction(async (tx) => {
    if (!(await lockRule(tx, rule.id))) return [];
    const where = { ruleId: rule.id, frameId: { in: ids } };
    const turns = new Map((await tx.ruleFrame.findMany({ where })).map(({ frameId, turn }) => [frameId, turn]));
    // Another process has done this, or more has arrived.
    if (rows.some(({ frameId, turn }) => turns.get(frameId) !== turn)) return [];
    const made =
      typeof planned !== 'string' && changed.length > 0
        ? await insertReduction(tx, context, { ...planned, plan: planFor(planned.plan, changed) }, request)
        : undefined;
    await tx.ruleFrame.updateMany({ where, data: { due: false, turn: { increment: 1 } } });
    for (const { row, problem, calibrations } of verdicts) {
      if (!calibrations && problem === row.problem) continue;
      await tx.ruleFrame.updateMany({
        where: { ruleId: rule.id, frameId: row.frameId },
        data: { problem: problem && storable(problem), calibrations, reductionId: calibrations && made?.id },
      });
    }
    return made?.deliveries ?? [];
  });
  await deliver(context, deliveries);
}

/** One round over all projects. A night that fails stays due, and rests until the time that `resting` keeps for it. */
export async function applyRules(
  context: ServiceContext,
  { signal, resting = new Map() }: { signal?: AbortSignal; resting?: Map<string, number> } = {},
): Promise<void> {
  const { catalog, log } = context;
  async function withRule(id: string, work: (rule: Rule) => Promise<void>): Promise<void> {
    if (signal?.aborted) return;
    const rule = await catalog.rule.findUnique({ where: { id } });
    // An upload may have noted an arrival while its rule was being deleted.
    if (!rule) await catalog.arrival.deleteMany({ where: { ruleId: id } });
    else await work(rule).catch((err: unknown) => log.warn({ err, rule: id }, 'A rule could not be applied yet'));
  }
  const settled = await catalog.$queryRaw<{ ruleId: string; detector: string }[]>`
    SELECT a."ruleId", a."detector" FROM "Arrival" a LEFT JOIN "Rule" r ON r."id" = a."ruleId"
    GROUP BY a."ruleId", a."detector", r."settleSeconds"
    HAVING r."settleSeconds" IS NULL OR extract(epoch FROM now() - max(a."createdAt")) >= r."settleSeconds"
      OR extract(epoch FROM now() - min(a."createdAt")) >= r."settleSeconds" * ${PATIENCE}::int`;
  for (const { ruleId, detector } of settled) {
    await withRule(ruleId, (rule) => catalog.$transaction((tx) => takeArrivals(tx, rule, detector)));
  }
  const due = await catalog.ruleFrame.groupBy({
    by: ['night', 'ruleId', 'detector'],
    where: { due: true },
    orderBy: { night: 'desc' },
  });
  for (const { ruleId, ...night } of due) {
    const key = `${ruleId} ${night.detector} ${night.night}`;
    if (Date.now() < (resting.get(key) ?? 0)) continue;
    await withRule(ruleId, async (rule) => {
      try {
        await reduceNight({ ...context, projectId: rule.projectId }, rule, night);
        resting.delete(key);
      } catch (error) {
        resting.set(key, Date.now() + REST_MS);
        // Such as a quota, of which the project should hear.
        if (!(error instanceof Rejection)) throw error;
        await catalog.ruleFrame.updateMany({
          where: { ruleId, ...night, due: true },
          data: { problem: error.message },
        });
      }
    });
  }
}
