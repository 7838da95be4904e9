// Writes docs/recipes.md from the recipes' declarations.
import { writeFileSync } from 'node:fs';
import { packageFile } from '../src/package-files.js';
import { recipeReference } from '../src/recipes/reference.js';
import { createRegistry } from '../src/recipes/registry.js';

writeFileSync(packageFile('docs/recipes.md'), recipeReference(createRegistry().list()));
