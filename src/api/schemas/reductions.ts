import { Type } from 'typebox';
import { Priority } from './access.js';
import type { ReductionRequest as Request } from '../../service/resources/reduction-submission.js';
import { anyObject, DeletedAt, Id, named, PAGING, Reason, RefusedPart, Status, strict, Verdict } from './common.js';
import { Kind } from './frames.js';
import { JobSummary, LIFE_CYCLE } from './jobs.js';
import { Product } from './products.js';
import { FRAME_STATEMENTS, Instrument } from './statements.js';

export const ReductionSummary = named('ReductionSummary', strict({ ...LIFE_CYCLE, deletedAt: DeletedAt }));

export const Reduction = named(
  'Reduction',
  strict({
    ...LIFE_CYCLE,
    deletedAt: DeletedAt,
    error: Type.Optional(Reason),
    refused: Type.Optional(
      Type.Array(RefusedPart, { description: 'Once it has ended: what gave no result, and why.' }),
    ),
    jobs: Type.Array(JobSummary),
    products: Type.Array(Product),
  }),
);

// One schema of two types, since a union would report the errors of both.
const FrameChoice = Type.Unsafe<Request['frames'][number]>({
  ...strict({ id: Id, ...FRAME_STATEMENTS }),
  ...Id,
  type: ['string', 'object'],
  description: "a frame's id, or an object that holds it",
});

export const ReductionRequest = strict({
  frames: Type.Array(FrameChoice, { minItems: 1 }),
  parameters: Type.Optional(anyObject<Record<string, unknown>>('The names that `slitworks reduce --set` takes.')),
  instrument: Type.Optional(Instrument),
  standalone: Type.Optional(Type.Boolean({ description: 'Use no master and no remembered set-up of the catalog.' })),
  priority: Type.Optional(Priority),
  dryRun: Type.Optional(Type.Boolean({ description: 'Answer with the plan, and run nothing.' })),
});

export const ReductionSearch = strict({ status: Type.Optional(Status), ...PAGING });

const CLASSIFIED = { name: Type.String(), kind: Kind, why: Type.String() };

export const Plan = named(
  'Plan',
  Type.Object({
    frames: Type.Array(
      Type.Object({
        id: Type.String(),
        ...CLASSIFIED,
        profile: Type.Optional(Type.String()),
        target: Type.Optional(Type.String()),
        night: Type.Optional(Type.String()),
        setup: Type.Optional(Type.String({ description: 'Its instrument and optics, in words.' })),
      }),
    ),
    detectors: Type.Optional(
      Type.Array(
        Type.Object({
          label: Type.String(),
          frames: Type.Integer(),
          guesses: Type.Array(Type.Object({ what: Type.String(), value: Type.String(), why: Type.String() })),
        }),
        { description: 'What was worked out for the frames that no profile covers.' },
      ),
    ),
    steps: Type.Array(
      Type.Object({
        id: Type.String(),
        recipe: Type.String(),
        inputs: Type.Array(
          Type.Object({
            tag: Type.String(),
            frame: Type.Optional(Type.String()),
            overrides: Type.Optional(anyObject('What is stated about the frame.')),
            step: Type.Optional(Type.String()),
            why: Type.Optional(Type.String()),
            optional: Type.Optional(Type.Boolean()),
            fallbacks: Type.Optional(
              Type.Array(Type.Object({ step: Type.String(), why: Type.String(), warnings: Type.Array(Reason) }), {
                description: 'The steps to turn to, in order, if `step` gives nothing.',
              }),
            ),
            warnings: Type.Optional(Type.Array(Reason, { description: 'Those that lapse if a fallback is used.' })),
            lacking: Type.Optional(Reason),
            product: Type.Optional(Type.String({ description: 'The id of a master of the catalog.' })),
            name: Type.Optional(Type.String()),
            sha256: Type.Optional(Type.String()),
          }),
        ),
        parameters: anyObject('Those that the caller or the planner set.'),
        profile: Type.Optional(anyObject('The instrument profile.')),
        slits: Type.Optional(Type.Array(Type.Number(), { description: "The IDs of the mask's slits." })),
        master: Type.Optional(anyObject('How its product is listed for later reductions.')),
        warnings: Type.Array(Reason),
      }),
    ),
    missing: Type.Optional(Type.Array(RefusedPart, { description: 'The calibrations that each exposure lacks.' })),
    refused: Type.Array(RefusedPart),
  }),
);

export const Report = named(
  'Report',
  Type.Object(
    {
      frames: Type.Array(Type.Object(CLASSIFIED)),
      spectra: Type.Array(
        Type.Object({
          file: Type.String(),
          fluxFile: Type.Optional(Type.String({ description: 'The same in physical fluxes.' })),
          noFlux: Type.Optional(Reason),
          frame: Type.String(),
          slit: Type.Number(),
          verdict: Verdict,
          reasons: Type.Array(Reason),
        }),
      ),
      slits: Type.Array(
        Type.Object({
          step: Type.String(),
          frame: Type.String(),
          slit: Type.Number(),
          spectra: Type.Integer({ description: 'How many spectra it gave.' }),
          verdict: Verdict,
          reasons: Type.Array(Reason),
        }),
      ),
      refused: Type.Array(RefusedPart),
    },
    { additionalProperties: true, description: 'The report.json of `slitworks reduce`.' },
  ),
);
