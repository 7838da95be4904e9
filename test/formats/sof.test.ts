import { expect, it } from 'vitest';
import { decodeText, parseSof } from '../../src/formats/index.js';

const entries = (text: string) => parseSof(Buffer.from(text)).map(({ path, tag }) => [path, tag]);

it.each([
  ['UTF-8', Buffer.from('é\nb')],
  ['UTF-8 with a mark and CRLF', Buffer.from('\uFEFFé\r\nb')],
  ['Latin-1 with CR', Buffer.from('é\rb', 'latin1')],
  ['UTF-16LE', Buffer.from('\uFEFFé\r\nb', 'utf16le')],
  ['UTF-16BE', Buffer.from('\uFEFFé\nb', 'utf16le').swap16()],
  ['UTF-16LE without a mark', Buffer.from('é\nb', 'utf16le')],
])('decodes %s', (_, bytes) => expect(decodeText(bytes)).toBe('é\nb'));

it.each([
  ['a.fits BIAS', 'a.fits', 'BIAS'],
  ['  $RAW/a.fits\tbias  RAW ', '$RAW/a.fits', 'BIAS'],
  ['my  night/a 1.fits MASTER_BIAS CALIB', 'my  night/a 1.fits', 'MASTER_BIAS'],
  ['"a # b.fits" ARC # lamp on', 'a # b.fits', 'ARC'],
  ['night #2/a.fits ARC #lamp on', 'night #2/a.fits', 'ARC'],
  ['my night #2/a.fits ARC', 'my night #2/a.fits', 'ARC'],
  ['C:\\raw\\a.fits FLAT', 'C:\\raw\\a.fits', 'FLAT'],
])('reads the SOF line %s', (line, path, tag) => expect(entries(line)).toEqual([[path, tag]]));

it('counts comments and empty lines, and names a line without a tag', () => {
  expect(parseSof(Buffer.from('# biases\n\na.fits BIAS\n'))).toEqual([{ path: 'a.fits', tag: 'BIAS', line: 3 }]);
  for (const line of ['b.fits', 'my b.fits', 'b.fits # BIAS', 'b.fits,'])
    expect(() => entries(`a.fits BIAS\n${line}`)).toThrow(/Line 2/);
});
