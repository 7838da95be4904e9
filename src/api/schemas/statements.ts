// What a caller may state about frames, which beats their headers.
import { Type } from 'typebox';
import type { FrameOverrides } from '../../instruments/facts.js';
import { FrameOverridesSchema } from '../../instruments/profile.js';
import { text } from './common.js';

export const FRAME_STATEMENTS = {
  name: Type.Optional(text('The name to use in products, in place of the one in the catalog.')),
  overrides: Type.Optional(Type.Unsafe<FrameOverrides>({ ...FrameOverridesSchema, additionalProperties: false })),
};

export const Instrument = Type.Unsafe<string | object>({
  type: ['string', 'object'],
  additionalProperties: true,
  description: 'A name that /v1/instruments lists, such as `generic`, or a profile.',
});
