import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { COMMANDS } from '../../src/cli/commands.js';
import { createProgressBar } from '../../src/cli/progress-bar.js';
import { sha256 } from '../../src/runner/output-folder.js';
import { simulateNight } from '../../src/simulator/index.js';
import { BIN, scratchFolder, slitworks } from '../support/outside.js';

const { frames } = simulateNight({
  detector: { height: 80 },
  slits: [{ center: 40, length: 70 }],
  calibrations: { biases: 3, darks: 0, flats: 3, arcs: 1 },
  exposures: [{ name: 'star.fits', sky: 0, sources: [{ offset: 3, continuum: 2000 }] }],
});

function rawFolder() {
  const folder = scratchFolder();
  for (const { name, bytes } of frames) writeFileSync(join(folder, name), bytes);
  return folder;
}

const hashesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => statSync(join(folder, file)).isFile())
    .sort()
    .map((file) => [file, sha256(readFileSync(join(folder, file)))]);
const reportIn = (out: string) => JSON.parse(readFileSync(join(out, 'report.json'), 'utf8'));

describe('slitworks reduce', { timeout: 120_000 }, () => {
  it('gives the same bytes on any number of threads, and leaves its inputs alone', () => {
    const [raw, two, four] = [rawFolder(), scratchFolder(), scratchFolder()];
    const before = hashesIn(raw);
    // On two cores the main thread runs the steps and another draws; on four, workers do both.
    const { status, stdout } = slitworks(['reduce', raw, '--out', two, '--threads', '2']);
    expect(status).toBe(0);
    expect(stdout).toContain(join(two, reportIn(two).spectra[0].file));
    slitworks(['reduce', raw, '--out', four, '--threads', '4']);
    expect(hashesIn(four)).toEqual(hashesIn(two));
    expect(hashesIn(raw)).toEqual(before);
  });

  it('goes on past stray and damaged files, and leaves no spectrum of an earlier run', () => {
    const raw = rawFolder();
    const out = join(raw, 'out');
    writeFileSync(join(raw, 'log.txt'), 'Clear.');
    writeFileSync(join(raw, 'cut.fits'), frames[0].bytes.subarray(0, 9000));
    const first = slitworks(['reduce', raw, '--out', out]);
    expect(first.status).toBe(3);
    expect(first.stderr).toMatch(/Skipped log.txt.*Refused \(cut.fits\).*cut short/s);
    const spectrum = join(out, reportIn(out).spectra[0].file);
    expect(existsSync(spectrum)).toBe(true);

    writeFileSync(join(out, 'notes.txt'), 'Mine.');
    rmSync(join(raw, frames.find(({ kind }) => kind === 'arc')!.name));
    expect(slitworks(['reduce', raw, '--out', out]).stderr).toContain('star.fits has no arc');
    expect(reportIn(out).frames).toHaveLength(frames.length);
    expect([existsSync(spectrum), existsSync(join(out, 'notes.txt'))]).toEqual([false, true]);
  });

  it('plans with a profile and stated facts, and writes nothing on a dry run', () => {
    const [raw, work] = [rawFolder(), scratchFolder()];
    writeFileSync(join(work, 'mine.yaml'), 'name: mine\ndefaultLamps: [He, Ne]\n');
    writeFileSync(join(work, 'facts.yaml'), '"st*":\n  airmass: 1.5\n  ra: "01:00:00"\n');
    const settings = ['--instrument', 'mine.yaml', '--facts', 'facts.yaml', '--fact', 'star.fits:kind=standard'];
    const { stdout } = slitworks(['reduce', raw, '--out', 'out', '--dry-run', '--json', ...settings], { cwd: work });
    const { profile, inputs } = JSON.parse(stdout).steps.at(-1);
    expect([profile.name, inputs[0].tag, inputs[0].overrides]).toEqual([
      'mine',
      'STANDARD',
      { airmass: 1.5, ra: 15, kind: 'standard' },
    ]);
    expect(existsSync(join(work, 'out'))).toBe(false);
  });

  it.each([
    [['--set', 'medum=air'], /"medum".*Did you mean "medium"/],
    [['--instrument', 'efosk'], /"efosk".*efosc2/],
    [['--fact', 'moon.fits:kind=arc'], /No frame matches "moon.fits"/],
    [['--fact', 'star.fits:gain=-1'], /gain/],
    [['--dryrun'], /--dry-run/],
    [['--out', '.'], /OUT is the folder of the raw frames/],
  ])('answers %j with status 2 and the help', (words, message) => {
    const raw = rawFolder();
    const { status, stderr } = slitworks(['reduce', '.', '--out', 'out', ...words], { cwd: raw });
    expect([status, stderr.split('\n')[0]]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).toContain('Usage:');
    expect(readdirSync(raw)).toHaveLength(frames.length);
  });
});

describe('slitworks run', { timeout: 60_000 }, () => {
  it("finds paths beside the SOF, names the product by its tag, and checks the recipe's parameters", () => {
    const [raw, cwd] = [rawFolder(), scratchFolder()];
    const sof = join(raw, 'bias.sof');
    writeFileSync(sof, frames.flatMap(({ name, kind }) => (kind === 'bias' ? `${name} BIAS\n` : [])).join(''));
    const wrong = slitworks(['run', 'bias', sof, '--nonsense=1', '--out', 'out'], { cwd });
    expect([wrong.status, wrong.stderr]).toEqual([2, expect.stringMatching(/"nonsense".*slitworks run bias/s)]);
    expect(slitworks(['run', 'bias', sof, '--out', 'out'], { cwd }).status).toBe(0);
    expect(readdirSync(join(cwd, 'out'))).toEqual(['master_bias.fits', 'master_bias.png']);

    writeFileSync(sof, 'gone.fits BIAS\n');
    const missing = slitworks(['run', 'bias', sof, '--out', 'out'], { cwd });
    expect([missing.status, missing.stderr]).toEqual([1, expect.stringMatching(/Line 1 .* no file gone.fits/)]);
  });
});

describe('help', () => {
  it.each(COMMANDS)('$name gives its description, syntax and example in order', ({ name, summary, example }) => {
    const { status, stdout } = slitworks([name, '--help']);
    expect(status).toBe(0);
    expect(stdout.startsWith(`${summary}\n\nUsage:\n  slitworks ${name}`) && stdout.endsWith(`${example}\n`)).toBe(
      true,
    );
  });

  it('offers the nearest command', () => {
    expect(slitworks(['redcue'])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('Did you mean "reduce"?'),
    });
  });

  it('is quiet when its reader has gone', () => {
    const { stderr } = spawnSync('sh', ['-c', '"$0" "$1" recipes --json | true', process.execPath, BIN], {
      encoding: 'utf8',
    });
    expect(stderr).toBe('');
  });
});

it('draws a progress bar on a terminal only, and disarms control characters', () => {
  const drawn = (isTTY: boolean) => {
    let text = '';
    createProgressBar({ isTTY, columns: 80, write: (part: any) => !!(text += part) }).update(0.5, 'a\x07b');
    return text;
  };
  expect([drawn(true), drawn(false)]).toEqual([expect.stringContaining('############............]  50% a?b'), '']);
});
