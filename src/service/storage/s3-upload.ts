import { type FileHandle, open } from 'node:fs/promises';
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';

/** S3 takes up to 10,000 parts, of at least 5 MiB but for the last. */
const PART_BYTES = 8 * 2 ** 20;
const MOST_PARTS = 10_000;

interface Target {
  Bucket: string;
  Key: string;
}

/** Bodies are buffers, because the SDK cannot send a stream a second time. */
async function fill(buffer: Buffer, file: FileHandle, position: number): Promise<Buffer> {
  let filled = 0;
  while (filled < buffer.length) {
    const { bytesRead } = await file.read(buffer, filled, buffer.length - filled, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return buffer.subarray(0, filled);
}

async function uploadInParts(client: S3Client, target: Target, file: FileHandle, size: number): Promise<void> {
  // One buffer serves every part, so memory does not grow with the file.
  const buffer = Buffer.allocUnsafe(Math.max(PART_BYTES, Math.ceil(size / MOST_PARTS)));
  const upload = { ...target, UploadId: (await client.send(new CreateMultipartUploadCommand(target))).UploadId };
  try {
    const Parts: CompletedPart[] = [];
    for (let position = 0; position < size; position += buffer.length) {
      const PartNumber = Parts.length + 1;
      const Body = await fill(buffer, file, position);
      const { ETag } = await client.send(new UploadPartCommand({ ...upload, PartNumber, Body }));
      Parts.push({ PartNumber, ETag });
    }
    await client.send(new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } }));
  } catch (error) {
    await client.send(new AbortMultipartUploadCommand(upload)).catch(() => undefined);
    throw error;
  }
}

export async function uploadFile(client: S3Client, target: Target, path: string): Promise<void> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    if (size > PART_BYTES) await uploadInParts(client, target, file, size);
    else await client.send(new PutObjectCommand({ ...target, Body: await file.readFile() }));
  } finally {
    await file.close();
  }
}
