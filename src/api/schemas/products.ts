import { Type } from 'typebox';
import { EXPORT_PARAMETERS } from '../../recipes/export/parameters.js';
import {
  anyObject,
  DeletedAt,
  Id,
  named,
  oneOf,
  PAGING,
  Quality,
  Reason,
  strict,
  text,
  Time,
  Verdict,
} from './common.js';

const PRODUCT = {
  id: Type.String(),
  name: Type.String({ description: 'Unique within its job.' }),
  tag: Type.String(),
  mediaType: Type.String(),
  verdict: Verdict,
  reasons: Type.Array(Reason),
  quality: Quality,
  spectrum: Type.Optional(
    Type.Object({
      frame: Type.String(),
      slit: Type.Number(),
      position: Type.Number(),
      target: Type.Optional(Type.String()),
      snr: Type.Number(),
    }),
  ),
  jobId: Type.String(),
  file: Type.String({ description: "Its path in the reduction's report and archive." }),
  sha256: Type.String(),
  size: Type.Integer(),
  createdAt: Time,
  deletedAt: DeletedAt,
};

export const Product = named('Product', Type.Object(PRODUCT));

export const Input = named(
  'Input',
  strict({
    id: Type.String(),
    type: oneOf(['frame', 'product']),
    tag: Type.String(),
    name: Type.String(),
    sha256: Type.String(),
    overrides: Type.Optional(anyObject('What the caller or the planner stated about the frame.')),
  }),
);

export const ResolvedParameters = anyObject('Every parameter, with defaults filled in.');

export const ProductDetail = named(
  'ProductDetail',
  Type.Object({
    ...PRODUCT,
    provenance: strict({
      recipe: Type.String(),
      recipeVersion: Type.Optional(Type.Integer()),
      software: Type.Optional(Type.String({ description: 'The version of slitworks.' })),
      key: Type.Optional(Type.String({ description: 'A hash of everything that decided the bytes.' })),
      inputs: Type.Array(Input),
      parameters: ResolvedParameters,
      explicit: Type.Array(Type.String(), { description: 'The parameters that were set, not defaulted.' }),
      profile: Type.Optional(anyObject('The instrument profile that the job was given.')),
    }),
  }),
);

export const ProductSearch = strict({
  tag: Type.Optional(text('Such as SPECTRUM. Without it, every tag but QUICK_LOOK.')),
  job: Type.Optional(Id),
  reduction: Type.Optional(Id),
  frame: Type.Optional(Id),
  input: Type.Optional(text('The id of a product that its job took as an input.')),
  ...PAGING,
});

export const ProductFormat = strict(EXPORT_PARAMETERS);
