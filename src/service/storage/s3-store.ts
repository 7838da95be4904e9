import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadBucketCommand,
  HeadObjectCommand,
  paginateListObjectsV2,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import { codeOf, messageOf } from '../errors.js';
import type { S3Settings } from '../settings.js';
import { type ObjectStore, parseObjectKey } from './object-store.js';
import { createS3Client } from './s3-client.js';
import { uploadFile } from './s3-upload.js';
import { spoolFile } from './spool.js';
import { processKeyLock } from './guarded-store.js';

const DOWNLOADS_AT_ONCE = 8;

const statusOf = (error: unknown) => (error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined);

/** GET says NoSuchKey. HEAD has no body to say it in. */
const isMissing = (error: unknown) => error instanceof Error && ['NoSuchKey', 'NotFound'].includes(error.name);

function whyUnusable(error: unknown): string {
  if (statusOf(error) === 404) return 'it does not exist';
  if (statusOf(error) === 403) return 'access is denied';
  if (statusOf(error) === 301) return 'it is in another region than AWS_REGION';
  return messageOf(error) || (codeOf(error) ?? 'no connection');
}

/** Objects in a bucket that exists. As in a folder, reading a missing one fails with the code ENOENT. */
export async function openS3Store(
  settings: S3Settings,
  { pageSize = 1000 } = {},
): Promise<ObjectStore & { close(): void }> {
  const client = createS3Client(settings);
  const Bucket = settings.bucket;
  const check = async () => void (await client.send(new HeadBucketCommand({ Bucket })));
  await check().catch((error: unknown) => {
    client.destroy();
    throw new Error(`The bucket ${Bucket} of S3_BUCKET cannot be used: ${whyUnusable(error)}.`, { cause: error });
  });

  async function read(Key: string, range?: { start: number; end: number }): Promise<Readable> {
    const Range = range && `bytes=${range.start}-${range.end}`;
    try {
      return (await client.send(new GetObjectCommand({ Bucket, Key, Range }))).Body as Readable;
    } catch (error) {
      if (!isMissing(error)) throw error;
      throw Object.assign(new Error(`The bucket has no object ${Key}.`, { cause: error }), { code: 'ENOENT' });
    }
  }

  async function download(key: string, scratch: string): Promise<string> {
    const path = join(await mkdtemp(join(scratch, 'input-')), 'object');
    const { sha256 } = await spoolFile(await read(key), path);
    const expected = parseObjectKey(key)?.sha256 ?? sha256;
    if (sha256 !== expected) throw new Error(`The object ${key} is damaged: its bytes have the hash ${sha256}.`);
    return path;
  }

  // A job may ask for thousands of inputs at once.
  const inLane = processKeyLock();
  let downloads = 0;

  return {
    async put(Key, file) {
      await uploadFile(client, { Bucket, Key }, file);
      await rm(file);
    },
    read,
    localPath: (key, scratch) => inLane(String(downloads++ % DOWNLOADS_AT_ONCE), () => download(key, scratch)),
    async *keys() {
      for await (const { Contents = [] } of paginateListObjectsV2({ client, pageSize }, { Bucket })) {
        for (const { Key } of Contents) if (Key) yield Key;
      }
    },
    async removeIfPutDuring(Key, { from, to }) {
      const head = await client.send(new HeadObjectCommand({ Bucket, Key })).catch((error: unknown) => {
        if (!isMissing(error)) throw error;
      });
      // S3 tells the time in whole seconds.
      const put = head?.LastModified?.getTime();
      if (put === undefined || put < Math.floor(from.getTime() / 1000) * 1000 || put > to.getTime()) return false;
      await client.send(new DeleteObjectCommand({ Bucket, Key }));
      return true;
    },
    check,
    close: () => client.destroy(),
  };
}
