import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { packageFile } from '../../src/package-files.js';

const PAGES = readdirSync(packageFile('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

const proseOf = (page: string) => readFileSync(packageFile(page), 'utf8').replace(/```.*?```/gs, '');
const linksOf = (page: string) => [...proseOf(page).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => link);
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function leadsSomewhere(page: string, link: string): boolean {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), path) : page;
  return existsSync(packageFile(target)) && (!anchor || anchorsOf(target).includes(anchor));
}

it('every link of the manual leads to a file and a heading', () => {
  const broken = ['README.md', ...PAGES].flatMap((page) =>
    linksOf(page)
      .filter((link) => !leadsSomewhere(page, link))
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it('the README names every page', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(PAGES));
});

it('the table in commands.md names every command', () => {
  const calls = proseOf('docs/commands.md')
    .split('\n## ')[0]
    .match(/^\|[^|]*/gm)!
    .join();
  expect(COMMANDS.map(({ name }) => name).filter((name) => !new RegExp(`\`${name}[ \`]`).test(calls))).toEqual([]);
});
