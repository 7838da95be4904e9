const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const CHUNK = 8192;

/** One character for each byte, so that columns keep their places. */
export function decodeLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK));
  }
  return text;
}

/** Text of no declared encoding: UTF-8 where it is valid as such, else Latin-1. */
export function decodeUtf8OrLatin1(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return decodeLatin1(bytes);
  }
}

export function encodeLatin1(text: string, into: Uint8Array, offset = 0): void {
  for (let i = 0; i < text.length; i++) into[offset + i] = text.charCodeAt(i);
}

export const startsWithText = (bytes: Uint8Array, text: string): boolean =>
  decodeLatin1(bytes.subarray(0, text.length)) === text;
