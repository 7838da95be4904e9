import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { tableOf, writeCsv, writeEcsv, writeVotable } from '../../src/formats/index.js';
import { hasPython, PYTHON, scratchFolder } from '../support/outside.js';

const table = tableOf([
  { name: 'the name', values: ['#=é "q" <&>', '=SUM(A1)'], description: 'yes: "no"' },
  { name: 'f', unit: 'km s-1', values: Float32Array.of(0.1, NaN) },
  { name: 'big', values: BigInt64Array.of(2n ** 62n + 1n, -1n), nullValue: -1 },
  { name: 'ok', values: [true, false], nullMask: Uint8Array.of(0, 1) },
  { name: 'grid', width: 6, dimensions: [3, 2], values: Uint16Array.from({ length: 12 }, (_, i) => 65000 + i) },
  { name: 'ragged', values: [Float64Array.of(1.5, -Infinity), Float64Array.of(3)] },
]);

const CHECK = `
import numpy as np
from astropy.io import votable
from astropy.table import Table
ecsv, vot = Table.read('t.ecsv'), votable.parse_single_table('t.vot').to_table(use_names_over_ids=True)
for t in [ecsv, vot]:
    assert list(t['the name']) == ['#=é "q" <&>', '=SUM(A1)'] and t['the name'].description == 'yes: "no"'
    assert t['f'].unit == 'km/s' and t['f'][0] == np.float32(0.1) and np.isnan(np.ma.filled(t['f'], np.nan)[1])
    assert t['big'][0] == 2**62 + 1 and t['ok'][0] and t['big'].mask[1] and t['ok'].mask[1]
    assert t['grid'].shape == (2, 2, 3) and t['grid'][1, 1, 0] == 65009
    assert [list(cell) for cell in t['ragged']] == [[1.5, -np.inf], [3]]
assert dict(ecsv.meta) == {'NO': 'on', 'a b': 1e21, 'day': '2024-03-01'}
assert votable.parse('valid.vot', verify='exception').get_first_table().nrows == 2
print('read')`;

it.skipIf(!hasPython('astropy'))('writes every kind of column as ECSV and VOTable that astropy reads', () => {
  const cwd = scratchFolder();
  const meta = { NO: 'on', 'a b': 1e21, day: '2024-03-01' };
  writeFileSync(join(cwd, 't.ecsv'), writeEcsv(table, meta));
  writeFileSync(join(cwd, 't.vot'), writeVotable(table, { meta }));
  writeFileSync(join(cwd, 'valid.vot'), writeVotable(tableOf(table.columns.slice(1)), { meta }));
  expect(execFileSync(PYTHON, ['-X', 'utf8', '-c', CHECK], { cwd, encoding: 'utf8' })).toBe('read\n');
});

it('writes CSV in which text stays text', () => {
  expect(new TextDecoder().decode(writeCsv(table)).split('\r\n')).toEqual([
    'the name,f,big,ok,grid_1,grid_2,grid_3,grid_4,grid_5,grid_6,ragged',
    '"#=é ""q"" <&>",0.1,4611686018427387905,true,65000,65001,65002,65003,65004,65005,1.5 -Infinity',
    "'=SUM(A1),,,,65006,65007,65008,65009,65010,65011,3",
    '',
  ]);
  const risky = tableOf([{ name: '@a', values: ['+A1', '-2.5', ' =1', ''] }]);
  expect(new TextDecoder().decode(writeCsv(risky))).toBe(`'@a\r\n'+A1\r\n-2.5\r\n' =1\r\n""\r\n`);
});
