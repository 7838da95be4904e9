import { describe, expect, it } from 'vitest';
import { copyableCards, Header } from '../../../src/formats/index.js';

describe('Header.parse', () => {
  it.each([
    ["OBJECT  = 'O''Neil / 2  ' / name", 'OBJECT', "O'Neil / 2", 0],
    ['EXPTIME = 3.0D2', 'EXPTIME', 300, 0],
    ['exptime = .5e1/seconds', 'EXPTIME', 5, 0],
    ['EXPTIME=7', 'EXPTIME', 7, 0],
    ['HIERARCH ESO  dpr TYPE= T', 'HIERARCH ESO DPR TYPE', true, 0],
    ['AIRMASS =   / unknown', 'AIRMASS', undefined, 0],
    ["OBSERVER= 'O'Neil' / stray quote", 'OBSERVER', "O'Neil", 1],
    ["OBJECT  = 'M 31   / unclosed", 'OBJECT', 'M 31', 1],
    ['UT      = 12:30:01 / unquoted', 'UT', '12:30:01', 1],
    ['DATE-OBS= 12/05/97 / unquoted', 'DATE-OBS', '12/05/97', 1],
    ['GAIN    = NaN', 'GAIN', 'NaN', 1],
    ["OBSERVER= 'M\xc3\xbcller'", 'OBSERVER', 'Müller', 1],
    ["OBSERVER= 'M\xfcller'", 'OBSERVER', 'Müller', 1],
  ])('reads %s', (card, key, value, warnings) => {
    const header = Header.parse(card);
    expect(header.has(key)).toBe(true);
    expect(header.get(key)).toBe(value);
    expect(header.warnings).toHaveLength(warnings);
  });

  it('joins CONTINUE cards, and keeps an & that nothing follows', () => {
    const header = Header.parse(
      "A       = 'one &'\nCONTINUE  'two&' / x\nCONTINUE  '' / y\nB       = 'R&'\nEND\nC       = 1",
    );
    expect(header.toJSON()).toEqual({ A: 'one two', B: 'R&' });
    expect(header.card('A')?.comment).toBe('x y');
  });

  it('takes the first of a repeated key, and keeps the others until it is set', () => {
    const header = Header.parse('A       = 1\nHISTORY B = 5\nA       = 2');
    expect([header.number('a'), header.string('A'), header.getAll('A'), header.keys()]).toEqual([
      1,
      undefined,
      [1, 2],
      ['A'],
    ]);
    expect(header.clone().set('A', 3).getAll('A')).toEqual([3]);
    expect(header.getAll('A')).toEqual([1, 2]);
    expect(header.getAll('HISTORY')).toEqual(['B = 5']);
  });
});

it('copyableCards keeps what describes the observation, and nothing about the raw array', () => {
  const raw = Header.from({
    NAXIS1: 5,
    BZERO: 32768,
    CHECKSUM: 'x',
    ZTILE1: 5,
    CRVAL1: 1,
    BUNIT: 'adu',
    ZD: 12,
    OBJECT: 1234,
    EPOCH: '2000',
    DATE: 'today',
  });
  const copy = copyableCards(raw);
  expect(copy.toJSON()).toEqual({ ZD: 12, OBJECT: '1234', EQUINOX: 2000 });
  expect(copy.getAll('COMMENT')).toEqual(['DATE = today']);
});
