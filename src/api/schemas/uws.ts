import { Type } from 'typebox';
import { MOST_LISTED, PHASES } from '../../service/uws/reading.js';
import { DURATION } from '../uws/fields.js';
import { oneOf, strict, text } from './common.js';

const Duration = Type.String({ pattern: DURATION, description: 'seconds, or 0 for no limit' });
const Destruction = text('When to delete the job: ISO 8601, by default in UTC.');

const PARAMETERS = {
  RECIPE: Type.Optional(text('The name of a recipe.')),
  QUERY: Type.Optional(text('The same as RECIPE, for clients of TAP.')),
  INPUT: Type.Optional(Type.Array(Type.String(), { description: 'Each is TAG:id, of a frame or a product.' })),
  INSTRUMENT: Type.Optional(text('A name that /v1/instruments lists, such as `generic`.')),
};
const OPEN = {
  additionalProperties: { type: ['string', 'array'] },
  description: "Other fields are the recipe's parameters.",
};

export const CONTROLS = {
  PHASE: Type.Optional(oneOf(['RUN'])),
  RUNID: Type.Optional(text('Your own label.')),
  EXECUTIONDURATION: Type.Optional(Duration),
  DESTRUCTION: Type.Optional(Destruction),
};

export const CreationForm = Type.Object({ ...PARAMETERS, ...CONTROLS }, OPEN);
export const ParametersForm = Type.Object(PARAMETERS, OPEN);
export const JobForm = Type.Object({ ACTION: Type.Optional(oneOf(['DELETE'])), ...PARAMETERS }, OPEN);
export const PhaseForm = strict({ PHASE: oneOf(['RUN', 'ABORT']) });
export const DurationForm = strict({ EXECUTIONDURATION: Duration });
export const DestructionForm = strict({ DESTRUCTION: Destruction });

export const ListQuery = strict({
  PHASE: Type.Optional(Type.Array(oneOf(PHASES))),
  AFTER: Type.Optional(text('Only jobs created after this time.')),
  LAST: Type.Optional(Type.Integer({ minimum: 1, description: `Only the newest. A list has at most ${MOST_LISTED}.` })),
});

export const WaitQuery = strict({
  WAIT: Type.Optional(
    Type.Integer({ minimum: -1, description: 'Seconds to wait for the phase to change; -1 for the most.' }),
  ),
  PHASE: Type.Optional(oneOf(PHASES, { description: 'Wait only while the job is in this phase.' })),
});
