import { Type } from 'typebox';
import { anyObject, named, oneOf } from './common.js';

const TAGGED = { tag: Type.String(), description: Type.String() };

export const Recipe = named(
  'Recipe',
  Type.Object({
    name: Type.String(),
    version: Type.Integer(),
    summary: Type.String(),
    description: Type.String(),
    keywords: Type.Array(Type.String()),
    inputs: Type.Array(
      Type.Object({
        ...TAGGED,
        role: oneOf(['raw', 'calibration']),
        required: Type.Boolean(),
        group: Type.Optional(Type.String({ description: 'Inputs that share a group are alternatives.' })),
        multiple: Type.Optional(Type.Boolean()),
      }),
    ),
    parameters: anyObject('JSON Schema.'),
    products: Type.Array(Type.Object(TAGGED)),
    quality: anyObject('The meaning of each quality figure.'),
    example: Type.String(),
    help: Type.String(),
  }),
);
