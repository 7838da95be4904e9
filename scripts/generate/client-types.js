// Generates the HTTP client's types from openapi.yaml, unless they are current.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../staleness.js';

const target = join(root, 'src/client/generated/openapi.ts');
const description = readFileSync(join(root, 'openapi.yaml'), 'utf8');
const banner = `// From openapi.yaml ${createHash('sha256').update(description).digest('hex')}\n`;

if (!existsSync(target) || !readFileSync(target, 'utf8').startsWith(banner)) {
  const { default: openapiTypes, astToString } = await import('openapi-typescript');
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, banner + astToString(await openapiTypes(description, { defaultNonNullable: false })));
}
