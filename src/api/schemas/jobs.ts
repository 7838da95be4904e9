import { Type } from 'typebox';
import { Priority } from './access.js';
import {
  anyObject,
  Id,
  named,
  PAGING,
  Quality,
  Reason,
  RefusedPart,
  Status,
  strict,
  text,
  Time,
  Verdict,
} from './common.js';
import { FRAME_STATEMENTS, Instrument } from './statements.js';
import { Input, Product, ResolvedParameters } from './products.js';

export const LIFE_CYCLE = {
  id: Type.String(),
  status: Status,
  progress: Type.Number({ minimum: 0, maximum: 1 }),
  createdAt: Time,
  finishedAt: Type.Optional(Time),
};

const JOB = {
  ...LIFE_CYCLE,
  recipe: Type.String(),
  message: Type.Optional(Type.String({ description: 'What it is doing, or why it ended badly.' })),
  reductionId: Type.Optional(Type.String()),
  step: Type.Optional(Type.String()),
  verdict: Type.Optional(Verdict),
  reasons: Type.Optional(Type.Array(Reason)),
  quality: Type.Optional(Quality),
  refused: Type.Optional(Type.Array(RefusedPart)),
  error: Type.Optional(Reason),
  priority: Type.Integer(),
  attempt: Type.Integer(),
  cachedFrom: Type.Optional(Type.String({ description: 'The earlier job whose result this one took.' })),
  startedAt: Type.Optional(Time),
};

export const JobSummary = named('JobSummary', strict(JOB));

export const Job = named(
  'Job',
  strict({
    ...JOB,
    inputs: Type.Array(Input),
    parameters: ResolvedParameters,
    explicit: Type.Array(Type.String(), { description: 'The parameters that were set, not defaulted.' }),
    profile: Type.Optional(anyObject<object>('The instrument profile that the job was given.')),
    warnings: Type.Array(Reason, { description: 'What the plan or the request said of its inputs.' }),
    products: Type.Array(Product),
  }),
);

export const JobRequest = strict({
  recipe: text('The name of a recipe.'),
  inputs: Type.Array(strict({ id: Id, tag: text("One of the recipe's input tags."), ...FRAME_STATEMENTS }), {
    description: 'Frames and products.',
  }),
  parameters: Type.Optional(anyObject<Record<string, unknown>>('See the schema `<recipe>.parameters`.')),
  instrument: Type.Optional(Instrument),
  priority: Type.Optional(Priority),
  warnings: Type.Optional(
    Type.Array(
      strict({ code: Type.String({ pattern: '^[a-z0-9-]{1,64}$' }), message: text('The cause and what to do.') }),
      {
        maxItems: 100,
        description: 'Doubts about the inputs, for the products’ verdicts. To run a planned job again, pass its own.',
      },
    ),
  ),
});

export const JobSearch = strict({
  status: Type.Optional(Status),
  recipe: Type.Optional(text('The name of a recipe.')),
  reduction: Type.Optional(Id),
  ...PAGING,
});
