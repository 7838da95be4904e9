import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packageFile } from '../../src/package-files.js';

export interface Route {
  method: string;
  path: string;
  /** The path up to its id, if it takes one. */
  collection?: string;
  /** As the description has it. Undefined on an open route. */
  scope?: string;
  operation: any;
}

const description = parse(readFileSync(packageFile('openapi.yaml'), 'utf8'));

/** Every route that openapi.yaml describes. */
export const ROUTES: Route[] = Object.entries<object>(description.paths).flatMap(([path, item]) =>
  Object.entries<any>(item).map(([verb, operation]) => {
    const [requirement] = operation.security ?? description.security;
    const byMethod = ['get', 'head', 'options'].includes(verb) ? 'read' : 'write';
    return {
      method: verb.toUpperCase(),
      path,
      collection: /^(.*?)\/\{(?!name\})/.exec(path)?.[1],
      scope: requirement && (requirement.apiKey[0] ?? byMethod),
      operation,
    };
  }),
);

export const nameOf = ({ method, path }: Route) => `${method} ${path}`;

/** The least that fits a schema, so that a request gets past validation to where its id is looked up. */
function exampleOf(schema: any, name = ''): unknown {
  if (schema.enum) return schema.enum[0];
  if (schema.anyOf) return exampleOf(schema.anyOf[0], name);
  if (schema.type === 'array') return Array.from({ length: schema.minItems ?? 0 }, () => exampleOf(schema.items));
  if (schema.type === 'string') return /destruction/i.test(name) ? '2999-01-01T00:00:00Z' : '1';
  if (schema.type !== 'object') return schema.minimum ?? 1;
  return Object.fromEntries(
    (schema.required ?? []).map((key: string) => [key, exampleOf(schema.properties[key], key)]),
  );
}

const TUS = { 'tus-resumable': '1.0.0' };

export function requestFor({ method, path, operation }: Route, id = 'none'): [string, RequestInit] {
  const url = path.replace('{name}', 'probe').replace(/\{\w+\}/g, id);
  const init = { method, redirect: 'manual' as const, headers: path.startsWith('/v1/uploads') ? TUS : {} };
  const sending = (type: string, body: string, more = {}): [string, RequestInit] => [
    url,
    { ...init, body, headers: { ...init.headers, ...more, 'content-type': type } },
  ];
  if (method === 'PATCH' && init.headers === TUS) {
    return sending('application/offset+octet-stream', 'SIMPLE  =', { 'upload-offset': '0' });
  }
  const [type, content] = Object.entries<any>(operation.requestBody?.content ?? {})[0] ?? [];
  if (type === 'application/json') return sending(type, JSON.stringify(exampleOf(content.schema)));
  if (type !== 'application/x-www-form-urlencoded') return [url, init];
  return sending(type, new URLSearchParams(exampleOf(content.schema) as Record<string, string>).toString());
}
