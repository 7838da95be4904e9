import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { commandHelp } from '../../src/cli/command-help.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { main } from '../../src/cli/main.js';
import { packageFile } from '../../src/package-files.js';
import { declarationProblems } from '../../src/recipes/declaration-problems.js';
import { recipeHelp } from '../../src/recipes/help.js';
import { recipeReference } from '../../src/recipes/reference.js';
import { createRegistry } from '../../src/recipes/registry.js';

const registry = createRegistry();

async function call(line: string) {
  const printed = { stdout: '', stderr: '' };
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text) => Boolean((printed[name] += String(text)))),
  );
  const status = await main(line.split(' ')).finally(() => spies.forEach((spy) => spy.mockRestore()));
  return { status, ...printed };
}

describe('a help page', () => {
  it.each([
    ...COMMANDS.map((command) => [command.name, commandHelp(command)]),
    ...registry.list().map((recipe) => [`run ${recipe.name}`, recipeHelp(recipe)]),
  ])('of %s has each part, in order', (name, page) => {
    const [summary, ...sections] = page.split(/\n\n(?=\w+:\n)/);
    const titles = sections.map((section) => section.split(':')[0]).join(' ');
    expect(summary).toMatch(/^.+$/);
    expect(titles).toMatch(/^Usage( Parameters| Options| Parameters Options) Keywords Notes Example$/);
    expect(sections[0]).toContain(`slitworks ${name}`);
    for (const section of sections.slice(1, -3)) {
      for (const row of section.match(/^ {2}\S.*/gm)!) expect(row).toMatch(/\S {2,}(in|out) {2,}\S/);
    }
  });

  it.each(registry.list())('of $name comes from a declaration that a plugin could make', (recipe) => {
    expect(declarationProblems(recipe)).toEqual([]);
  });

  it('of a recipe can be reached though a command has its name', async () => {
    const page = recipeHelp(registry.find('export')!);
    expect((await call('run export --help')).stdout).toBe(page);
    expect((await call('run --out here export -h')).stdout).toBe(page);
    expect((await call('help export')).stdout).toMatch(/slitworks export FILE.*slitworks run export SOF/s);
    expect((await call('run --help')).stdout).toContain('slitworks run RECIPE SOF');
  });

  it('is in docs/recipes.md, which `npm run openapi` writes', () => {
    expect(readFileSync(packageFile('docs/recipes.md'), 'utf8')).toBe(recipeReference(registry.list()));
  });
});

it.each([
  ['redcue', '"reduce"', 'COMMAND'],
  ['wavecal arc.sof', '"run wavecal"', 'run wavecal'],
  ['fors_sceince a.sof', '"run fors_science"', 'COMMAND'],
  ['help wavcal', '"wavecal"', 'COMMAND'],
  ['run wavcal a.sof --out o', '"wavecal"', 'run RECIPE'],
  ['run wavcal --help', '"wavecal"', 'run RECIPE'],
  ['reduce . --out o --dry-rn', '--dry-run', 'reduce DIR'],
  ['reduce . --otu o', '"--out"', 'reduce DIR'],
  ['identify a.csv --medium vacum', '"vacuum"', 'identify FILE'],
  ['keys craete', '"create"', 'keys ACTION'],
  ['simulate --out o --night vimso', '"vimos"', 'simulate'],
])('the wrong call "%s" gets the help and the nearest name', async (line, nearest, syntax) => {
  const { status, stdout, stderr } = await call(line);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(`Did you mean ${nearest}?`);
  expect(stderr).toContain(`Usage:\n  slitworks ${syntax}`);
});

it('recipes searches the help of recipes and of commands', async () => {
  expect((await call('recipes OVERSCAN')).stdout).toMatch(/^bias .*^slitworks instrument /ms);
  expect((await call('recipes quota')).stdout).toMatch(/^slitworks projects /);
  expect(await call('recipes ovrescan')).toEqual({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('"overscan"?'),
  });
});
