import { once } from 'node:events';
import { createGunzip } from 'node:zlib';
import { isBzip2 } from '../formats/compression/bzip2.js';
import { isGzip } from '../formats/compression/gzip.js';
import { FitsScanner } from '../formats/fits/scanner.js';
import { SIGNATURE_BYTES } from '../formats/fits/structure.js';
import { FitsError, type FitsErrorCode, looksLikeFits } from '../formats/index.js';
import { resolveLimits } from '../formats/limits.js';
import { bzip2Feed } from './bzip2-feed.js';
import { Rejection, type RejectionKind } from './errors.js';
import type { Limits } from './limits.js';

const KIND_OF_FAULT: Partial<Record<FitsErrorCode, RejectionKind>> = { 'not-fits': 'wrong-format', limit: 'too-large' };

export function faultyFile(name: string, { code, message }: Pick<FitsError, 'code' | 'message'>): Rejection {
  return new Rejection(KIND_OF_FAULT[code] ?? 'unprocessable', code, `${name}: ${message}`);
}

export function checkUploadSize(name: string, size: number, { uploadBytes }: Limits): void {
  if (size <= uploadBytes) return;
  throw new Rejection('too-large', 'too-large', `${name} is larger than the limit of ${uploadBytes} bytes.`);
}

/** Leads the bytes of one kind of file to a scanner. */
interface Feed {
  push(chunk: Uint8Array): void | Promise<void>;
  close?(): void;
}

function gzipFeed(scanner: FitsScanner): Feed {
  const gunzip = createGunzip({ chunkSize: 1 << 18 });
  gunzip.on('data', (piece: Buffer) => {
    try {
      scanner.push(piece);
    } catch (error) {
      gunzip.destroy(error as Error);
    }
  });
  let stopped = false;
  let resume = () => {};
  let fault: unknown;
  // A stream that has failed or ended may never call back for a write.
  void once(gunzip, 'end')
    .catch((error: unknown) => (fault = error))
    .then(() => {
      stopped = true;
      resume();
    });
  return {
    async push(chunk) {
      if (!stopped) await new Promise<void>((resolve) => gunzip.write(chunk, (resume = () => resolve())));
      if (fault ?? gunzip.errored) throw fault ?? gunzip.errored;
    },
    close: () => void gunzip.destroy(),
  };
}

/** Watches a file arrive, in little memory, and rejects at the first byte that shows it past a limit or no FITS. */
export class UploadScreen {
  /** Bytes seen so far. */
  position = 0;
  private start = Buffer.alloc(0);
  private feed?: Feed;

  constructor(
    private readonly name: string,
    private readonly limits: Limits,
    /** A file that is not FITS passes too. */
    private readonly anyFormat = false,
  ) {}

  async push(chunk: Uint8Array): Promise<void> {
    checkUploadSize(this.name, (this.position += chunk.length), this.limits);
    if (!this.feed) {
      chunk = this.start = Buffer.concat([this.start, chunk]);
      if (chunk.length < SIGNATURE_BYTES) return;
      this.feed = this.feedFor(chunk);
      this.start = Buffer.alloc(0);
    }
    try {
      await this.feed.push(chunk);
    } catch (error) {
      const isRefused = ({ code }: FitsError) => code in KIND_OF_FAULT && !(this.anyFormat && code === 'not-fits');
      if (error instanceof FitsError && isRefused(error)) throw faultyFile(this.name, error);
      // Damage is for the full reader to name, once the file is there.
      this.close();
      this.feed = { push() {} };
    }
  }

  close(): void {
    this.feed?.close?.();
  }

  private feedFor(start: Uint8Array): Feed {
    if (!looksLikeFits(start)) {
      if (this.anyFormat) return { push() {} };
      throw new Rejection('wrong-format', 'not-fits', `${this.name} is not a FITS file, plain or compressed.`);
    }
    const compressedFeed: typeof gzipFeed | undefined = isGzip(start)
      ? gzipFeed
      : isBzip2(start)
        ? bzip2Feed
        : undefined;
    const scanner = new FitsScanner(resolveLimits(), { expanded: compressedFeed !== undefined });
    return compressedFeed?.(scanner) ?? scanner;
  }
}
