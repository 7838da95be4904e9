import { decodeUtf8OrLatin1 } from './latin1.js';

export function utf16Encoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/** A text file as any editor saved it (UTF-8, UTF-16 or Latin-1), without its mark and with `\n` line ends. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = utf16Encoding(bytes);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeUtf8OrLatin1(bytes);
  return text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
}
