import { type Static, type TObject, type TProperties, type TSchema, type TUnsafe, Type } from 'typebox';
import { DEFAULT_PAGE_SIZE } from '../../service/catalog/paging.js';
import { PUBLIC_STATUSES } from '../../service/catalog/status.js';

/** The schemas that openapi.yaml lists by name. */
export const NAMED_SCHEMAS: TSchema[] = [];

/** Lists a schema of answers under a name, and gives a typed reference to it. */
export function named<Schema extends TSchema>(name: string, schema: Schema): TUnsafe<Static<Schema>> {
  NAMED_SCHEMAS.push({ ...schema, $id: name });
  return Type.Unsafe<Static<Schema>>({ $ref: `${name}#` });
}

/** An object in which an unknown field is an error. */
export function strict<Fields extends TProperties>(fields: Fields, options: object = {}): TObject<Fields> {
  return Type.Object(fields, { additionalProperties: false, ...options });
}

export function oneOf<const Value extends string>(values: readonly Value[], options: object = {}): TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: 'string', enum: values, ...options });
}

export function anyObject<Value = object>(description: string): TUnsafe<Value> {
  return Type.Unsafe<Value>({ type: 'object', additionalProperties: true, description });
}

/** A caller's text. */
export function text(description: string): TUnsafe<string> {
  return Type.Unsafe<string>({ type: 'string', minLength: 1, maxLength: 1000, pattern: PRINTABLE, description });
}
export const PRINTABLE = '^[^\\u0000-\\u001f]*$';

export function pageOf<Item extends TSchema>(item: Item): TUnsafe<{ items: Static<Item>[]; next: string | null }> {
  const next = { type: ['string', 'null'], description: 'The `cursor` of the next page, or null on the last.' };
  return Type.Unsafe(strict({ items: Type.Array(item), next }, { description: 'One page, newest first.' }));
}

export function bytes(description: string, mediaType: string): TSchema {
  return { description, content: { [mediaType]: { schema: { type: 'string', format: 'binary' } } } };
}

export const Id = Type.String({ pattern: '^[\\w-]{1,64}$', description: 'an id that the service gave' });
export const ById = strict({ id: Id });
export const Time = Type.String({ format: 'date-time' });
export const DeletedAt = Type.Optional(Type.String({ format: 'date-time', description: 'Only its record is left.' }));
export const Status = oneOf(PUBLIC_STATUSES);
export const Verdict = oneOf(['good', 'warning', 'refused']);

export const PAGING = {
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, default: DEFAULT_PAGE_SIZE })),
  cursor: Type.Optional(text('The `next` of the page before.')),
};

export const Waiting = strict({
  wait: Type.Optional(
    Type.Number({
      minimum: 0,
      maximum: 3600,
      description: 'Hold the answer until it has ended, for at most these seconds.',
    }),
  ),
});

export const Reason = named('Reason', strict({ code: Type.String(), message: Type.String() }));

export const RefusedPart = named(
  'RefusedPart',
  Type.Object({
    code: Type.String(),
    message: Type.String(),
    frame: Type.Optional(Type.String()),
    slit: Type.Optional(Type.Number()),
  }),
);

export const Quality = Type.Unsafe<Record<string, number | string>>({
  type: 'object',
  additionalProperties: { type: ['number', 'string', 'null'] },
  description: 'Quality figures. The recipe explains each.',
});

export const Problem = named(
  'Problem',
  strict(
    {
      type: Type.String(),
      title: Type.String(),
      status: Type.Integer(),
      detail: Type.String(),
      instance: Type.String(),
      code: Type.String({ description: 'A stable name of the cause.' }),
      errors: Type.Optional(Type.Array(strict({ detail: Type.String(), pointer: Type.Optional(Type.String()) }))),
    },
    { description: 'RFC 9457 problem details.' },
  ),
);

/** Names the routes of one resource in the description. */
export function operation(tag: string) {
  return (operationId: string, summary: string): { operationId: string; summary: string; tags: string[] } => ({
    operationId,
    summary,
    tags: [tag],
  });
}
