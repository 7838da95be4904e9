import type { Readable } from 'node:stream';
import { ZipFile } from 'yazl';

export interface ZipEntry {
  name: string;
  size: number;
  open(): Promise<Readable>;
}

/** A zip that is made as it is read, with one entry open at a time, and as ZIP64 where sizes or offsets need it. */
export function streamZip(entries: readonly ZipEntry[], mtime: Date): Readable {
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  let reading: Readable | undefined;
  zip.on('error', fail);
  output.on('close', () => reading?.destroy());

  for (const { name, size, open } of entries) {
    // Noise hardly compresses.
    zip.addReadStreamLazy(name, { compress: false, mtime, size }, (opened) => {
      open().then((stream) => {
        reading = stream.on('error', fail);
        if (output.destroyed) stream.destroy();
        else opened(null, stream);
      }, fail);
    });
  }
  zip.end();
  return output;
}
