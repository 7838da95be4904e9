import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import type { FastifySchemaCompiler } from 'fastify';
import { suggestion } from '../recipes/nearest-name.js';
import { PRINTABLE } from './schemas/common.js';

const MOST_ERRORS = 20;

/** A request that does not fit its schema. */
export class SchemaViolation extends Error {
  constructor(readonly errors: { detail: string; pointer?: string }[]) {
    super(errors.map(({ detail }) => detail).join(' '));
  }
}

function complaint({ keyword, params, parentSchema, message }: ErrorObject, noun: string): string {
  if (keyword === 'additionalProperties') {
    const name = String(params.additionalProperty).slice(0, 80);
    const valid = Object.keys(parentSchema?.properties ?? {});
    const choices = valid.length > 0 ? `The valid ones are: ${valid.join(', ')}.` : 'It takes none.';
    return `has no ${noun} "${name}".${suggestion(name, valid)} ${choices}`;
  }
  if (keyword === 'required') return `needs the ${noun} "${params.missingProperty}".`;
  if (keyword === 'enum') return `must be one of: ${params.allowedValues.join(', ')}.`;
  if (keyword === 'pattern' && params.pattern === PRINTABLE) return 'must hold no control characters.';
  if (keyword === 'pattern' && parentSchema?.description) return `must be ${parentSchema.description}.`;
  return `${message}.`;
}

function explain(error: ErrorObject, part: string | undefined) {
  const path = error.instancePath.slice(1);
  const [whole, noun] = part === 'body' ? ['The body', 'field'] : ['The query', 'parameter'];
  return {
    detail: `${path ? `The ${noun} "${path}"` : whole} ${complaint(error, noun)}`,
    pointer: part === 'body' ? `#${error.instancePath}` : undefined,
  };
}

/** Fastify's own validator drops unknown fields and converts a body's values. This one refuses both. */
export function createValidatorCompiler(): FastifySchemaCompiler<object> {
  const options = { allErrors: true, verbose: true, allowUnionTypes: true, validateSchema: false };
  const exact = new Ajv(options);
  const fromText = new Ajv({ ...options, coerceTypes: true });
  return ({ schema, httpPart }) => {
    let validate: ValidateFunction | undefined;
    return (value: unknown) => {
      // At first use: compiling for every route would take a quarter of the server's start.
      validate ??= (httpPart === 'body' ? exact : fromText).compile(schema);
      if (validate(value)) return true;
      const errors = (validate.errors ?? []).slice(0, MOST_ERRORS);
      return { error: new SchemaViolation(errors.map((error) => explain(error, httpPart))) };
    };
  };
}
