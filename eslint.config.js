import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Folders of src/, top first. A folder imports from its own row and the rows below. */
const LAYERS = [
  ['cli', 'portal', 'plugin'],
  ['api'],
  ['client'],
  ['service'],
  ['runner', 'report', 'simulator'],
  ['planner'],
  ['recipes'],
  ['instruments'],
  ['spectro'],
  ['formats'],
  ['numeric'],
  ['kernels'],
];
const PURE = ['planner', 'recipes', 'instruments', 'spectro', 'formats', 'numeric'];
const OUTSIDE_WORLD = {
  regex: '^(node:|fastify|bullmq|@prisma/|pg$)|/package-files\\.js$',
  message: 'This layer takes values and returns values: pass in what it needs.',
};

const importRules = LAYERS.flatMap((row, depth) =>
  row.map((folder) => {
    const above = LAYERS.slice(0, depth).flat();
    const upward = {
      regex: `^(\\.\\./)+(${above.join('|')})/`,
      message: 'Imports point down: see docs/architecture.md.',
    };
    const patterns = [...(above.length > 0 ? [upward] : []), ...(PURE.includes(folder) ? [OUTSIDE_WORLD] : [])];
    return { files: [`src/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
  }),
);

export default tseslint.config(
  { ignores: ['dist', '.cache', '**/generated', 'slitworks-data'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { languageOptions: { globals: globals.node } },
  { files: ['src/**/*.{ts,tsx}'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  {
    files: ['test/**'],
    rules: { '@typescript-eslint/no-non-null-assertion': 'off', '@typescript-eslint/no-explicit-any': 'off' },
  },
  importRules,
);
