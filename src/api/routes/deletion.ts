import { Type } from 'typebox';
import { deleteFrame, deleteProduct, deleteReduction } from '../../service/resources/deletion.js';
import { getRetention, setRetention } from '../../service/resources/retention.js';
import type { Api } from '../api.js';
import { ById, operation, strict } from '../schemas/common.js';

export const DELETED = { 204: Type.Null({ description: 'Deleted.' }) };

const DELETIONS = [
  ['frames', 'deleteFrame', "Drop a frame's bytes, and keep its record", deleteFrame],
  ['products', 'deleteProduct', "Drop a product's bytes, and keep its record", deleteProduct],
  ['reductions', 'deleteReduction', 'Delete a reduction and its products, and keep their records', deleteReduction],
] as const;

const days = (what: string) =>
  Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      maximum: 365_000,
      description: `Days for which ${what} are kept. Absent: for ever.`,
    }),
  );
const Retention = strict(
  { frameDays: days('frames'), productDays: days('products') },
  { description: 'The retention.' },
);
const about = operation('retention');

export function deletionRoutes(app: Api): void {
  for (const [resource, name, summary, remove] of DELETIONS) {
    app.delete(
      `/${resource}/:id`,
      { schema: { ...operation(resource)(name, summary), params: ById, response: DELETED } },
      async ({ project, params }, reply) => {
        await remove(project, params.id);
        return reply.code(204).send(null);
      },
    );
  }

  app.get(
    '/retention',
    { schema: { ...about('getRetention', 'How long frames and products are kept'), response: { 200: Retention } } },
    ({ project }) => getRetention(project),
  );

  app.put(
    '/retention',
    {
      config: { scope: 'admin' },
      schema: {
        ...about('setRetention', 'Delete frames and products by age'),
        body: Retention,
        response: { 200: Retention },
      },
    },
    ({ project, body }) => setRetention(project, body),
  );
}
