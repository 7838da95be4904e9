import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import {
  formatSummary,
  Header,
  type ImageHdu,
  keywordRows,
  keywordTable,
  listFiles,
  type ListOptions,
  parseFileList,
  parseFileNumbers,
  readFits,
  splitFits,
  writeFits,
} from '../../../src/formats/index.js';
import { fitsverifyComplaints, hasFitsverify } from '../../support/fitsverify.js';
import { BIN, hasProgram, hasPython, PYTHON, scratchFolder, slitworks } from '../../support/outside.js';

const frame = (cards: Parameters<typeof Header.from>[0], width = 3, height = 2) =>
  writeFits([{ header: Header.from(cards), image: { width, height, data: new Float32Array(width * height) } }]);
const image = (first: number) => ({ width: 2, height: 1, data: Int16Array.of(first, 9) });
const table = { rows: 3, columns: [{ name: 'WAVE', values: Float64Array.of(1, 2, 3) }] };
const mixed = writeFits([
  { header: Header.from({ OBJECT: 'M 31' }), image: image(1) },
  { table },
  { image: image(5) },
  { table },
]);
const list = (files: Uint8Array[], options?: ListOptions) => [
  ...listFiles(
    files.map((bytes, i) => ({ name: `f${i}`, open: () => bytes })),
    options,
  ),
];
const summary = (...files: Uint8Array[]) => list(files).flatMap((file) => formatSummary(file).trimEnd().split('\n'));
const numbersIn = (listing: string) => [...listing.matchAll(/^ *(\d+) >/gm)].map(([, number]) => Number(number));

const cwd = scratchFolder();
const run = (...args: string[]) => slitworks(args, { cwd });
const read = (name: string) => readFileSync(join(cwd, name));
const write = (name: string, content: string | Uint8Array) => writeFileSync(join(cwd, name), content);
write('my.fits', mixed);
write('notes.txt', 'clouds');
for (const n of ['0001', '0100', '0101', '0234', '0400']) write(`n${n}.mt`, frame({ OBJECT: `star ${n}` }));
write('n0600.mt.gz', gzipSync(frame({ OBJECT: 'star 0600' })));

describe('the header listing', () => {
  it('sums up images, tables, unknown extensions and unknown formats', () => {
    const odd = Buffer.from(Buffer.from(mixed).toString('latin1').replace('BINTABLE', 'FOREIGN '), 'latin1');
    expect(summary(frame({ OBJECT: 'NO.2201 MZ 3' }, 501, 701), odd, read('notes.txt'))).toEqual([
      '   1 >NO.2201 MZ 3        < F(-32)   1.3,  2:   501   701',
      '   2 >M 31                < F( 16)   0.0,  2:     2     1',
      '   2 >M 31                < F(--x)   0.0,  2:     8     3',
      '   2 >M 31                < F( 16)   0.0,  2:     2     1',
      '   2 >M 31                < F(BTx)   0.0,r,c:     3     1',
      '   3 >UNKNOWN FILE FORMAT <',
    ]);
  });

  it('reads no pixels', () => {
    const bytes = frame({}, 500, 500);
    let furthest = 0;
    const look = (offset: number, length: number) => {
      if (length > 0) furthest = Math.max(furthest, offset + length);
      return bytes.subarray(offset, offset + length);
    };
    const [file] = listFiles([{ name: 'a', open: () => ({ size: bytes.length, read: look }) }]);
    expect([file.error, file.hdus[0].header.get('NAXIS1'), furthest]).toEqual([undefined, 500, 2880]);
  });

  it('lists what precedes damage, and goes on', () => {
    const wrongSum = gzipSync(mixed);
    wrongSum[wrongSum.length - 6] ^= 1;
    const files = list([mixed.subarray(0, 6000), wrongSum, mixed]);
    expect(files.map(({ error }) => error?.code)).toEqual(['truncated', 'corrupt', undefined]);
    expect([files[0].hdus.length, files[2].hdus.length]).toEqual([1, 4]);
  });

  it('lets no control character through', () => {
    const bytes = Buffer.from(frame({ OBJECT: 'a#[2J#b' }));
    bytes.set([0x1b, 0x5b, 0x32, 0x4a, 0x9b], bytes.indexOf('#[2J'));
    const text = formatSummary({ ...list([bytes])[0], name: 'x\x1b\ny' }, { full: true, names: true });
    expect(text).toContain("'a?[2J?b");
    expect(text).toMatch(/^[ -~\n]+$/);
  });

  it('gives keywords typed columns with nulls', () => {
    const keys = ['exptime', 'dpr.type', 'N', 'FILE'];
    const long = 'a long name '.repeat(9).trim();
    const files = list([frame({ EXPTIME: 1.5, 'ESO DPR TYPE': long, N: 4 }), frame({ FILE: true })]);
    const rows = files.flatMap((file) => keywordRows(file, keys));
    expect(keywordTable(rows, keys).columns.slice(2)).toEqual([
      { name: 'EXPTIME', values: Float64Array.of(1.5, NaN) },
      { name: 'DPR_TYPE', values: [long, ''] },
      { name: 'N', values: Int32Array.of(4, -(2 ** 31)), nullValue: -(2 ** 31) },
      { name: 'FILE_2', values: [false, true], nullMask: Uint8Array.of(1, 0) },
    ]);
  });

  it('reads ranges and lists as people write them', () => {
    expect(parseFileNumbers('1-100, 234,400..600').join(' ')).toBe('1,100 234,234 400,600');
    for (const bad of ['0', '5-2', '1,,2', 'x']) expect(() => parseFileNumbers(bad)).toThrow(/file number/);
    const saved = Buffer.from('\uFEFF# night\r\n"a b.fits";;\r\n\r\n c.fits \r\n', 'utf16le');
    expect(parseFileList(saved)).toEqual(['a b.fits', 'c.fits']);
    expect(() => parseFileList(mixed)).toThrow(/Line 1 is not a file name/);
  });

  it.each(['gnu', 'pax'])('numbers the members of a %s archive', (format) => {
    const folder = 'deep'.repeat(30);
    mkdirSync(join(cwd, folder), { recursive: true });
    write(`${folder}/b.fits.gz`, gzipSync(mixed));
    const tar = execFileSync('tar', ['-c', `--format=${format}`, 'n0001.mt', folder, 'notes.txt'], { cwd });
    for (const bytes of [tar, gzipSync(tar)]) {
      const files = list([bytes, mixed], { numbers: [[2, 4]] });
      expect(files.map(({ number, name, hdus }) => [number, name, hdus.length])).toEqual([
        [2, `f0:${folder}/b.fits.gz`, 4],
        [3, 'f0:notes.txt', 0],
        [4, 'f1', 4],
      ]);
    }
    expect(list([tar.subarray(0, 5000)]).at(-1)?.error?.message).toBe('The tar archive is cut short.');
  });

  it('writes chosen keywords in the format of the log’s name, and never over an input', () => {
    write('list.txt', 'my.fits\nn0600.mt.gz\n');
    expect(run('headers', '-d', 'list.txt', '-k', 'OBJECT', '-o', 'k.csv').status).toBe(0);
    expect(String(read('k.csv'))).toBe('No,File,OBJECT\r\n1,my.fits,M 31\r\n2,n0600.mt.gz,star 0600\r\n');
    expect(run('headers', 'my.fits', '-o', 'my.fits', '--overwrite').stderr).toContain('is an input');
  });
});

describe('slitworks ltape', () => {
  it('takes ranges of a prefix, and keeps a log', () => {
    const { status, stdout } = run('ltape', '-i', 'n', '-l', '1-100,234,400..600', '-h', '-nv', '-o', 'log');
    expect([status, numbersIn(stdout)]).toEqual([0, [1, 100, 234, 400, 600]]);
    expect(stdout).not.toContain('SIMPLE');
    expect(String(read('log'))).toContain("OBJECT  = 'star 0600'");
  });

  it('ignores the numbers for a single file', () => {
    expect(numbersIn(run('ltape', '-i', 'n0100.mt', '-l', '7').stdout)).toEqual([1]);
  });

  it.each(['-i tape8mm', '-i server:/dev/nrst1 -l 1-100,234,400-600 -n'])('refuses the tape in %s', (call) => {
    const { status, stdout, stderr } = run('ltape', ...call.split(' '));
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain('Tape drives are not supported');
  });

  it.skipIf(!hasPython('pty'))('asks for comments on a terminal, unless told not to', () => {
    const onTerminal = (...flags: string[]) => {
      const script = 'import pty, sys; pty.spawn(sys.argv[1:])';
      const args = ['-c', script, process.execPath, BIN, 'ltape', '-i', 'my.fits', ...flags];
      return spawnSync(PYTHON, args, {
        cwd,
        input: 'Night crew\nNB00123\nNGC 488\n',
        encoding: 'utf8',
        timeout: 20_000,
      }).stdout;
    };
    expect(onTerminal()).toMatch(/Name +: Night crew\s+Volume\/format: NB00123\s+Comments +: NGC 488\s+No .*M 31/s);
    expect(onTerminal('-n')).toMatch(/^[^:]*>M 31/);
  });

  it('converts each image and table, and overwrites nothing', () => {
    expect(run('ltape', '-i', 'my.fits', '-c', 'out/myfile')).toMatchObject({ status: 0, stdout: '' });
    expect(readdirSync(join(cwd, 'out'))).toEqual(['myfile.bdf', 'myfile.tbl', 'myfilea.bdf', 'myfilea.tbl']);
    expect(run('ltape', '-i', 'n0001.mt', '-c', 'out/myfile').stderr).toContain('out/myfile.bdf exists');
    const firstPixel = (name: string) => (readFits(read(`out/${name}`))[0] as ImageHdu).readValues()[0];
    expect(['myfile.bdf', 'myfilea.bdf'].map(firstPixel)).toEqual([1, 5]);
  });

  it('names the files of an archive by number alone', () => {
    execFileSync('tar', ['-cPf', 'up.tar', '--transform=s,^,../../,', 'n0001.mt', 'n0100.mt'], { cwd });
    expect(run('ltape', '-i', 'up.tar', '-c', 'members/x').status).toBe(0);
    expect(readdirSync(join(cwd, 'members'))).toEqual(['x0001.bdf', 'x0002.bdf']);
  });

  const { parts } = splitFits(mixed, 'part');
  for (const { name, bytes } of parts) write(name, bytes);

  it.skipIf(!hasFitsverify())('writes valid FITS', () => {
    expect(fitsverifyComplaints(parts.map(({ name }) => join(cwd, name)))).toEqual([]);
  });

  it.skipIf(!hasProgram('sh', '-c', 'command -v inmidas'))(
    'writes files that ESO-MIDAS opens',
    () => {
      const input = 'statist/image parta.bdf\nshow/table part.tbl\nbye\n';
      const env = { ...process.env, HOME: cwd };
      const { stdout } = spawnSync('inmidas', ['71', '-p', '-m', cwd], {
        cwd,
        env,
        input,
        encoding: 'utf8',
        timeout: 20_000,
      });
      expect(stdout).toMatch(/minimum, maximum:\s+5\.0+e\+00\s+9\.0+e\+00.*No.Rows : +3.*WAVE/s);
    },
    30_000,
  );
});
