import { Type } from 'typebox';
import { DEFAULT_SETTLE_SECONDS } from '../../service/resources/rules.js';
import { anyObject, named, oneOf, strict, text, Time } from './common.js';
import { FRAME_FILTER } from './frames.js';
import { ReductionRequest } from './reductions.js';
import { Instrument } from './statements.js';

const ExposureSearch = strict(
  { ...FRAME_FILTER, kind: Type.Optional(oneOf(['science', 'standard'], { default: 'science' })) },
  { description: 'The exposures to reduce, by the parameters of GET /v1/frames.' },
);

const TREATMENT = {
  parameters: Type.Optional(anyObject<Record<string, unknown>>('The names that `slitworks reduce --set` takes.')),
  instrument: Type.Optional(Instrument),
  priority: ReductionRequest.properties.priority,
};

export const RuleRequest = strict({
  name: Type.Optional(text('For your own use.')),
  search: Type.Optional(ExposureSearch),
  ...TREATMENT,
  settleSeconds: Type.Optional(
    Type.Number({
      minimum: 0,
      maximum: 86_400,
      default: DEFAULT_SETTLE_SECONDS,
      description: "How long a detector's frames must pause before the rule acts.",
    }),
  ),
});

export const Rule = named(
  'Rule',
  strict({
    id: Type.String(),
    name: Type.Optional(Type.String()),
    search: Type.Optional(anyObject('The exposures that it reduces.')),
    ...TREATMENT,
    settleSeconds: Type.Number(),
    createdAt: Time,
    idle: Type.Optional(Type.Boolean({ description: 'It has acted on all that has arrived. Absent in lists.' })),
  }),
);

export const RuleFrame = named(
  'RuleFrame',
  strict({
    frameId: Type.String(),
    night: Type.Optional(Type.String()),
    reductionId: Type.Optional(Type.String({ description: 'The latest reduction that the rule made of it.' })),
    problem: Type.Optional(Type.String({ description: 'Why it cannot be reduced now.' })),
  }),
);

export const ReprocessingRequest = strict({
  search: ExposureSearch,
  ...TREATMENT,
  dryRun: Type.Optional(Type.Boolean({ description: 'Say what would be reduced, and run nothing.' })),
});

export const Reprocessing = named(
  'Reprocessing',
  strict({
    reductions: Type.Array(
      strict({
        id: Type.Optional(Type.String({ description: 'Absent in a dry run.' })),
        night: Type.Optional(Type.String()),
        frames: Type.Array(Type.String()),
        steps: Type.Integer(),
      }),
    ),
    skipped: Type.Array(strict({ frameId: Type.String(), problem: Type.String() })),
  }),
);
