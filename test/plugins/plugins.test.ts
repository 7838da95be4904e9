import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { numericColumn, readFits, type TableHdu, writeFits, Header } from '../../src/formats/index.js';
import { pluginDigest } from '../../src/runner/plugins/digest.js';
import { engineDigest } from '../../src/service/workers/engine.js';
import { eventually, httpTo } from '../service/harness.js';
import { copyEmptyCatalog } from '../support/empty-catalog.js';
import { BIN, scratchFolder, slitworks } from '../support/outside.js';

const EXAMPLE = join(import.meta.dirname, '../../examples/plugin');

/** Ten seconds of even light, in a header that only the example's profile can read. */
const frame = (shot: number) =>
  writeFits([
    {
      header: Header.from({ INSTRUME: 'ROOFTOP', SHOT: shot, EXPTIME: 10 }),
      image: { width: 64, height: 32, data: new Float32Array(64 * 32).fill(5000) },
    },
  ]);
const secondsIn = (bytes: Uint8Array) => [...numericColumn((readFits(bytes)[1] as TableHdu).readTable(), 'EXPTIME')];

const variant = (changes: string) => `{ ...exposureMeter, ${changes} }`;
const FILES: Record<string, string | Uint8Array> = {
  'raw/a.fits': frame(1),
  'flats.sof': 'raw/a.fits RAW\n',
  'unlit.sof': 'unlit.fits RAW\n',
  'unlit.fits': writeFits([{ image: { width: 64, height: 32, data: new Float32Array(64 * 32) } }]),
  'throws/index.mjs': 'throw new Error("No licence server.");',
  'syntax/index.mjs': 'export const recipes = [',
  'empty/index.mjs': 'export const recipe = {};',
  'manifest/package.json': '{ "name": ',
  'unbuilt/package.json': '{ "main": "dist/main.js" }',
  'common/package.json': '\uFEFF{ "name": "common", "exports": { "types": "./no.d.ts", "default": "./lib/main.cjs" } }',
  'common/lib/main.cjs': 'module.exports = { profiles: [{ name: "Attic" }] };',
  'mixed/index.mjs': `
    import plugin from '@observatory/meter';
    const [exposureMeter] = plugin.recipes;
    export const recipes = [
      ${variant('name: "bias"')}, exposureMeter, null, ${variant('name: "lame", run: 1')},
      ${variant('name: "vague", inputs: [{ tag: "RAW" }]')},
      ${variant('name: "greedy", parameters: { type: "object", properties: { out: { description: "A." } } }')},
      ${variant('name: "odd", parameters: { type: "object", properties: { n: { type: "integer", default: 0.5, description: "A." } } }')},
      ${variant('name: "mute", run: async () => {}')},
    ];
    export const profiles = [{ name: 'SPRAT' }, { name: 'Rooftop' }, { name: 'typo', detectr: {} }, { name: 'cellar' }];`,
};

let cwd: string;
const withPlugins = (plugins: string) => ({ cwd, env: { ...process.env, SLITWORKS_PLUGINS: plugins } });

// No slitworks is installed in this folder, so the plugins can reach only the one that runs them.
beforeAll(() => {
  cwd = scratchFolder();
  cpSync(EXAMPLE, join(cwd, 'node_modules/@observatory/meter'), { recursive: true });
  for (const [name, content] of Object.entries(FILES)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
});

describe('a plugin on the command line', () => {
  it('has help, is found by a search, and runs the example that it gives', () => {
    const flag = ['--plugin', '@observatory/meter'];
    const help = slitworks(['help', 'exposure_meter', ...flag], { cwd }).stdout;
    expect(slitworks(['run', ...flag, 'exposure_meter', '--help'], { cwd }).stdout).toBe(help);
    expect(slitworks(['recipes', 'wanted peak', ...flag], { cwd }).stdout).toMatch(/^exposure_meter /);

    const example = help.trim().split('\n').at(-1)!.trim().split(' ').slice(1);
    expect(slitworks(example, { cwd }).status).toBe(2);
    expect(slitworks([...example, ...flag], { cwd })).toMatchObject({ status: 0, stderr: '' });
    expect(secondsIn(readFileSync(join(cwd, 'meter/exposure_table.fits')))).toEqual([60]);
  });

  it('refuses as a built-in recipe does', () => {
    const { status, stderr } = slitworks(['run', 'exposure_meter', 'unlit.sof', '--out', 'no'], withPlugins(EXAMPLE));
    expect([status, stderr]).toEqual([3, expect.stringContaining('no light')]);
  });

  it('lends its profile to the threads of reduce', () => {
    const whyOf = (...flags: string[]) =>
      JSON.parse(slitworks(['reduce', 'raw', '--out', 'no', '--dry-run', '--json', ...flags], { cwd }).stdout)
        .frames[0];
    expect(whyOf('--plugin', EXAMPLE)).toMatchObject({ kind: 'flat', why: expect.stringContaining('SHOT') });
    expect(whyOf('--plugin', EXAMPLE, '--instrument', 'rooftop').why).toContain('SHOT');
    expect(whyOf().why).not.toContain('SHOT');
  });

  it('is left out, with the cause, as far as it is broken or its names are taken', () => {
    const names = `throws,syntax,empty,manifest,unbuilt,absent,flats.sof, @observatory/meter,common,./mixed,mixed,`;
    const { status, stdout } = slitworks(['plugins', '--json'], withPlugins(names));
    const { plugins, problems } = JSON.parse(stdout);
    const namesOf = (list: { name: string }[]) => list.map(({ name }) => name);
    expect(status).toBe(3);
    expect(
      plugins.map((plugin: any) => [plugin.name, ...namesOf(plugin.recipes), ...namesOf(plugin.profiles)]),
    ).toEqual([
      ['slitworks-plugin-example', 'exposure_meter', 'rooftop'],
      ['common', 'Attic'],
      ['./mixed', 'mute', 'cellar'],
    ]);
    expect(problems).toEqual(
      [
        /plugin throws .*No licence server/,
        /plugin syntax .*Unexpected end/,
        /plugin empty .*"recipes" or "profiles"/,
        /plugin manifest .*package\.json cannot be read/,
        /plugin unbuilt .*main\.js, is missing/,
        /plugin absent .*no folder .* no installed package/,
        /plugin flats\.sof .*it is a file/,
        /recipe "bias" .*slitworks already has/,
        /recipe "exposure_meter" .*slitworks-plugin-example already has/,
        /recipe number 3 .*must be object/,
        /recipe "lame" .*run must be a function/,
        /recipe "vague" .*inputs\.0 .*description/,
        /recipe "greedy" .*named "out"/,
        /recipe "odd" .*default of "n"/,
        /profile "SPRAT" .*slitworks already has/,
        /profile "Rooftop" .*slitworks-plugin-example already has/,
        /profile "typo" .*detectr is not a known field/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );

    const help = slitworks(['help', 'bias'], withPlugins(names));
    expect(help).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Combine bias frames/) });
    expect(help.stderr.match(/^Warning: /gm)).toHaveLength(problems.length);
    const mute = slitworks(['run', 'mute', 'flats.sof', '--out', 'no'], withPlugins('mixed'));
    expect([mute.status, mute.stderr]).toEqual([1, expect.stringContaining('mute must return its verdict')]);
  });
});

it('a plugin serves in the API, its description and the workers, beside a broken one', async () => {
  await copyEmptyCatalog(join(cwd, 'data'));
  const args = [BIN, 'serve', '--port', '0', '--data', 'data', '--workers', '1', '--plugin', '@observatory/meter'];
  const server = spawn(process.execPath, args, withPlugins('throws'));
  onTestFinished(async () => void (server.kill('SIGINT') && (await once(server, 'exit'))));
  let printed = '';
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (text) => (printed += text));
  const http = httpTo(() => /listening on (\S+)\n/.exec(printed)![1]);
  await eventually(() => http.call('/healthz'));
  expect(printed).toContain('The plugin throws was left out: No licence server.');

  const { schemas } = parse((await http.call('/openapi.yaml')).body).components;
  expect(schemas['exposure_meter.parameters'].properties.level.default).toBe(40000);
  expect(schemas.InstrumentName.enum).toEqual(expect.arrayContaining(['sprat', 'rooftop']));
  expect((await http.call('/v1/recipes')).body.items.at(-1).name).toBe('exposure_meter');
  const { items } = (await http.call('/v1/instruments')).body;
  expect(items.filter(({ builtIn }: any) => !builtIn)).toMatchObject([{ name: 'rooftop' }]);

  const { id, kind } = await http.frame('a.fits', frame(2));
  expect(kind).toBe('arc');
  const request = { recipe: 'exposure_meter', inputs: [{ id, tag: 'RAW' }], instrument: 'rooftop' };
  const job = await http.ended('jobs', (await http.post('/v1/jobs', request)).body.id);
  expect(job.status).toBe('succeeded');
  expect(secondsIn((await http.call(`/v1/products/${job.products[0].id}/content`)).bytes)).toEqual([80]);
});

it('the cache key follows each file of a plugin and the versions it depends on, but not its place', async () => {
  const copy = join(scratchFolder(), 'copy');
  cpSync(EXAMPLE, copy, { recursive: true });
  const before = await engineDigest([], [copy]);
  expect(await engineDigest([], [EXAMPLE])).toBe(before);
  appendFileSync(join(copy, 'exposure-meter.js'), '\n');
  expect(await engineDigest([], [copy])).not.toBe(before);

  writeFileSync(join(copy, 'package.json'), '{ "dependencies": { "helper": "*" } }');
  mkdirSync(join(copy, 'node_modules/helper'), { recursive: true });
  const digestWith = (version: string) => {
    writeFileSync(join(copy, 'node_modules/helper/package.json'), JSON.stringify({ version }));
    return pluginDigest(copy);
  };
  expect(await digestWith('1.0.0')).not.toBe(await digestWith('1.0.1'));
});
