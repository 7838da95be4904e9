import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { readFits } from '../../src/formats/index.js';
import { scratchFolder } from '../support/outside.js';

afterEach(() => void vi.restoreAllMocks());

/** In a folder of these files. A word that starts with `./` is a path in it. */
function setUp(files: Record<string, string>) {
  const folder = scratchFolder();
  const path = (name: string) => join(folder, name);
  for (const [name, text] of Object.entries(files)) writeFileSync(path(name), text);
  const table = async (line: string) => {
    const printed = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const)
      vi.spyOn(process[stream], 'write').mockImplementation((text) => Boolean((printed[stream] += String(text))));
    const status = await main(['table', ...line.split(' ').map((word) => (word.startsWith('./') ? path(word) : word))]);
    return { status, ...printed };
  };
  return { path, table };
}

it("creates, extends, asks and prints, in MIDAS's spellings", async () => {
  const format = 'DEFINE/FIELD C*4 :NAME\nDEFINE/FIELD D R11.6 :RA "deg"';
  const { path, table } = setUp({ 'g.dat': 'M87 12:30:49.42\nM1 *\n', 'g.fmt': format });
  expect(await table('create ./g 2 1000 ./g ./g RECORD')).toMatchObject({ status: 0, stderr: '' });
  expect(readFits(readFileSync(path('g.fits')))[1].header.get('TORGANIZ')).toBe('RECORD');
  expect((await table('add-column ./g :N I*2(2) adu I2')).status).toBe(0);
  expect((await table('print ./g')).stdout.split('\n')).toEqual([
    'NAME           RA      N',
    '              deg    adu',
    '----  -----------  -----',
    'M87   12 30 49.42   *  *',
    'M1              *   *  *',
    '',
  ]);
  expect(await table('has-column ./g :ra')).toMatchObject({ status: 0, stdout: '2\n' });
  expect(await table('has-column ./g :DEC')).toMatchObject({ status: 1, stdout: '-1\n' });
  expect(await table('has-column ./none :RA')).toMatchObject({ status: 1, stdout: '-2\n' });
});

it('fills an empty table with columns, through a link and with its permissions', async () => {
  const { path, table } = setUp({});
  await table('create ./e.fits NULL --columns 3 --rows 10 --organization transposed');
  chmodSync(path('e.fits'), 0o640);
  symlinkSync(path('e.fits'), path('link'));
  await table('add-column ./link :FLUX R*4(12) Jy E12.3');
  const { header } = readFits(readFileSync(path('e.fits')))[1];
  expect(['NAXIS2', 'TFORM1', 'TUNIT1', 'TDISP1'].map((key) => header.get(key))).toEqual([0, '12E', 'Jy', 'E12.3']);
  expect([statSync(path('e.fits')).mode & 0o777, lstatSync(path('link')).isSymbolicLink()]).toEqual([0o640, true]);
});

it('loses no file', async () => {
  const files = { 'a.csv': '# by hand\nx,y\n1,2\n', 'bad.dat': '1 x\n', 'old.fits': 'old' };
  const { path, table } = setUp(files);
  expect((await table('add-column ./a.csv Z')).stderr).toContain('--out');
  expect((await table('convert ./a.csv ./a.csv')).status).toBe(2);
  expect((await table('create ./bad.dat ./bad.dat')).status).toBe(2);
  expect((await table('create ./old.fits ./bad.dat')).stderr).toContain('Line 1');
  expect(readdirSync(path('.')).map((name) => readFileSync(path(name), 'utf8'))).toEqual(Object.values(files));
  expect((await table('prnt ./a.csv')).stderr).toContain('"print"');
});
