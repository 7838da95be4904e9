import { describe, expect, it } from 'vitest';
import { parseColumnCall, projectColumns, readStarbase, streamColumns } from '../../../src/formats/index.js';

/** Bars stand for tabs. */
const table = (...lines: string[]) => `${lines.join('\n').replaceAll('|', '\t')}\n`;
const run = async (input: string | Uint8Array, words = '', justify = false) =>
  Buffer.from(await projectColumns(Buffer.from(input), words.match(/\S+/g) ?? [], { justify })).toString();

const PLAIN = table('X|Y', '-|-', '3|8', '4|9');
const PREAMBLE = ['Night log', '', 'Gain|2', 'Bins|1|2|4'];
const VALUES = table(...PREAMBLE, '', 'X|Y', '-|-', '3|8');
const STARS = table('X|Name|Y', '-|----|-', '7.5|Mira|6000', '128|Algol_ab|1.2', '4096|Deneb|3.25');
const UNEVEN = table('LONGER|B|C', '------|-|-', '2.00|345.00|7', '2|3456|8.00');
const JOINED = table('ra_1|dec_1|ra_2', '----|-----|----', '1|2|3');
const NAME_FIRST = table(
  '    Name|X     |Y      ',
  '--------|------|-------',
  '    Mira|   7.5|6000   ',
  'Algol_ab| 128  |   1.2 ',
  '   Deneb|4096  |   3.25',
);

describe('column', () => {
  it.each([
    ['', VALUES, VALUES],
    ['X', PLAIN, table('X', '-', '3', '4')],
    ['Y X Y', PLAIN, table('Y|X|Y', '-|-|-', '8|3|8', '9|4|9')],
    ['-n', PLAIN, table('Number|X|Y', '------|-|-', '1|3|8', '2|4|9')],
    ['X=K', PLAIN, table('K|Y', '-|-', '3|8', '4|9')],
    ['X=Key Key', PLAIN, table('Key', '---', '3', '4')],
    ['-h', VALUES, table(...PREAMBLE, '', 'X|Y', '-|-')],
    ['-b', VALUES, table('3|8')],
    ['-hv', VALUES, table(...PREAMBLE)],
    ['-hV', VALUES, table('Name|Value', '----|-----', 'Gain|2', 'Bins|1|2|4')],
    ['-hl', VALUES, table('X|Y')],
    ['-hd', VALUES, table('-|-')],
    ['-hh Y', VALUES, table('Y', '-')],
    ['-a Z', PLAIN, table('Z|X|Y', '-|-|-', '|3|8', '|4|9')],
    ['-x X', PLAIN, table('Y', '-', '8', '9')],
    ['-b -2 X:s Y', PLAIN, table('|8', '|8', '|9', '|9')],
    ['-k', PLAIN, ''],
    ['LONGER:d B C', UNEVEN, table('LONGER|B|C', '------|-|-', '  2.00|345.00|7', '  2   |3456|8.00')],
    [
      '-d LONGER B C:p',
      UNEVEN,
      table('LONGER|B      |C', '------|-------|-', '  2.00| 345.00|7', '  2   |3456   |8.00'),
    ],
    ['-b -w 3 -l Name Y', STARS, table('Mir|6000', 'Alg|1.2', 'Den|3.25')],
    ['-b Name:c', STARS, table('  Mira  ', 'Algol_ab', ' Deneb  ')],
    ['*_1', JOINED, table('ra_1|dec_1', '----|-----', '1|2')],
    ['*_1=?', JOINED, table('ra|dec|ra_2', '--|---|----', '1|2|3')],
    ['-b ra_[!1] ???_?', JOINED, table('3|2')],
    ['-b f[adu]', table('f[adu]|fa', '-|-', '1|2'), table('1')],
    [
      'X%7.2f RA%12.3@ Dec%11.2@',
      table('X|RA|Dec', '-|--|---', '256|10.51|-0:30:07.257'),
      table('X|RA|Dec', '-|--|---', ' 256.00|          10:30:36.000|         -0:30:07.26'),
    ],
  ])('prints for "%s"', async (words, input, expected) => expect(await run(input, words)).toBe(expected));

  it.each([
    [
      '',
      table(
        'X     |Name    |Y      ',
        '------|--------|-------',
        '   7.5|Mira    |6000   ',
        ' 128  |Algol_ab|   1.2 ',
        '4096  |Deneb   |   3.25',
      ),
    ],
    ['-a -r Name', NAME_FIRST],
    ['-a Name:r', NAME_FIRST],
    ['Name,20', table(...['Name', '-'.repeat(20), 'Mira', 'Algol_ab', 'Deneb'].map((cell) => cell.padEnd(20)))],
  ])('justifies for "%s", and again to no effect', async (words, expected) => {
    expect(await run(STARS, words, true)).toBe(expected);
    expect(await run(expected, words, true)).toBe(expected);
  });

  it('counts characters, not bytes', async () => {
    expect(await run(table('λ|n', '-|-', 'α Cén|1'), 'λ=λ0', true)).toBe(table('λ0   |n', '-----|-', 'α Cén|1'));
  });

  it('treats each table of a file on its own, and picks one by name', async () => {
    const two = `${VALUES}\f\n${table('Other', 'X', '-', '12.5')}`;
    expect(await run(two)).toBe(two);
    expect(await run(two, '-b X', true)).toBe(table('3', '12.5'));
    expect(await run(two, '-t Oth*')).toBe(table('Other', 'X', '-', '12.5'));
  });

  it('keeps a unit with a column that is renamed and formatted', async () => {
    const output = await run(table('t', 'w_type|int32', 'w_unit|nm', 'w', '-', '500'), 'w=wave%.1f');
    expect(readStarbase(Buffer.from(output)).columns).toEqual([
      { name: 'wave', unit: 'nm', values: Float64Array.of(500) },
    ]);
  });

  it.each([
    ['Windows line ends', Buffer.from(VALUES.replaceAll('\n', '\r\n'))],
    ['old Mac line ends', Buffer.from(VALUES.replaceAll('\n', '\r'))],
    ['no last newline', Buffer.from(VALUES.trimEnd())],
    ['a byte-order mark', Buffer.from(`\uFEFF${VALUES}`)],
    ['UTF-16', Buffer.from(`\uFEFF${VALUES}`, 'utf16le')],
    ['blank lines and a tab at the end', Buffer.from(`${VALUES.trimEnd()}\t\n\n \n`)],
  ])('reads %s, even a byte at a time', async (_, bytes) => {
    expect(await run(bytes)).toBe(VALUES);
    let text = '';
    for await (const piece of streamColumns(() => [...bytes].map((byte) => Uint8Array.of(byte)), parseColumnCall([])))
      text += Buffer.from(piece).toString();
    expect(text).toBe(VALUES);
  });

  it('reads no further than its reader asks', async () => {
    let chunks = 0;
    function* endless() {
      for (yield Buffer.from(PLAIN); ; chunks++) yield Buffer.from('1\t2\n');
    }
    const pieces = streamColumns(endless, parseColumnCall(['Y']));
    for (let i = 0; i < 5; i++) await pieces.next();
    expect(chunks).toBe(3);
  });

  it.each([
    ['', 'a,b\n1,2\n', /No table starts from line 1/],
    ['', '', /empty/],
    ['', `${PLAIN}1\t2\t3\n`, /Line 5 has 3 cells/],
    ['-k', `${PLAIN}1\n`, /Line 5 has 1 cells/],
    ['-q', PLAIN, /no option -q/],
    ['X%7q', PLAIN, /not valid/],
    ['X,0', PLAIN, /width/],
    ['Z=K', PLAIN, /No column matches Z/],
    ['-t other', VALUES, /No table is named other/],
  ])('names the fault in "%s" on %j', (words, input, message) => expect(run(input, words)).rejects.toThrow(message));
});
