import type { Recipe } from './recipe.js';

/** The part of JSON Schema that help and the reading of typed values look at. */
export interface ParameterSchema {
  type?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  anyOf?: ParameterSchema[];
  items?: ParameterSchema | ParameterSchema[];
  minItems?: number;
  maxItems?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  pattern?: string;
}

export function parameterSchemas(recipe: Recipe): Map<string, ParameterSchema> {
  return new Map(Object.entries(recipe.parameters.properties as Record<string, ParameterSchema>));
}

function describeRange({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: ParameterSchema): string {
  if (minimum !== undefined && maximum !== undefined) return ` from ${minimum} to ${maximum}`;
  const limits = { 'of at least': minimum, above: exclusiveMinimum, 'up to': maximum, below: exclusiveMaximum };
  return Object.entries(limits)
    .filter(([, limit]) => limit !== undefined)
    .map(([words, limit]) => ` ${words} ${limit}`)
    .join(' and');
}

function describeList({ items = {}, minItems, maxItems }: ParameterSchema): string {
  if (Array.isArray(items)) return `a list of ${items.length}: ${items.map(describeValues).join('; ')}`;
  const size = maxItems === undefined ? '' : ` of ${minItems === maxItems ? '' : 'at most '}${maxItems}`;
  return `a list${size}, each ${describeValues(items)}`;
}

/** The valid values in words: "a number from 1 to 10". */
export function describeValues(schema: ParameterSchema): string {
  if (schema.const !== undefined) return String(schema.const);
  if (schema.enum) return `one of ${schema.enum.join(', ')}`;
  if (schema.anyOf?.every((choice) => choice.const !== undefined)) {
    return `one of ${schema.anyOf.map(describeValues).join(', ')}`;
  }
  if (schema.anyOf) return schema.anyOf.map(describeValues).join(' or ');
  if (schema.type === 'array') return describeList(schema);
  if (schema.type === 'boolean') return 'true or false';
  if (schema.type === 'integer') return `a whole number${describeRange(schema)}`;
  if (schema.type === 'number') return `a number${describeRange(schema)}`;
  if (schema.type === 'object') return 'a JSON object';
  return schema.pattern ? `text that matches ${schema.pattern}` : 'text';
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** What text from a command line or a form means under a schema. Text that means nothing is returned as it is. */
export function valueOfText(text: string, schema: ParameterSchema): unknown {
  if (schema.anyOf) return schema.anyOf.map((choice) => valueOfText(text, choice)).find((v) => v !== text) ?? text;
  if (schema.enum) return schema.enum.find((choice) => String(choice) === text) ?? text;
  if (schema.type === 'number' || schema.type === 'integer') return DECIMAL.test(text.trim()) ? Number(text) : text;
  if (schema.type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : text;
  if (schema.type === 'object' || (schema.type === 'array' && text.startsWith('['))) return parseJson(text);
  if (schema.type !== 'array') return text;
  const { items = {} } = schema;
  const parts = text === '' ? [] : text.split(',');
  return parts.map((part, i) => valueOfText(part.trim(), (Array.isArray(items) ? items[i] : items) ?? {}));
}
