// Writes openapi.yaml from the route schemas and the recipes' declarations.
import { writeFileSync } from 'node:fs';
import { describeBuiltInApi } from '../src/api/describe-built-in.js';
import { packageFile } from '../src/package-files.js';

writeFileSync(packageFile('openapi.yaml'), await describeBuiltInApi());
