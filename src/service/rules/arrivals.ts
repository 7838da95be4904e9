import type { Prisma, Transaction } from '../catalog/catalog.js';

type Arrival = Pick<Prisma.ArrivalCreateManyInput, 'frameId' | 'detector' | 'mjd' | 'calibrates'>;

/** Called in the transaction that lists a frame or a master, so no rule can miss one. It only appends, and waits for no lock. */
export async function noteArrivals(tx: Transaction, projectId: string, arrivals: readonly Arrival[]): Promise<void> {
  const rules = await tx.rule.findMany({ where: { projectId }, select: { id: true } });
  const data = rules.flatMap(({ id }) => arrivals.map((arrival) => ({ ...arrival, projectId, ruleId: id })));
  if (data.length > 0) await tx.arrival.createMany({ data });
}
