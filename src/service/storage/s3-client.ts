import { S3Client } from '@aws-sdk/client-s3';
import type { S3Settings } from '../settings.js';

export function createS3Client({ endpoint, region, credentials }: S3Settings): S3Client {
  // It is about later releases of the SDK than the pinned one, and would break a log of JSON lines.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return new S3Client({
    endpoint,
    region,
    credentials,
    forcePathStyle: endpoint !== undefined,
    maxAttempts: 5,
    // Not every server takes the SDK's own checksums. The signature already covers each body's SHA-256.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    // By default the SDK waits for ever, and 50 slow downloads would hold up every other request.
    requestHandler: {
      connectionTimeout: 10_000,
      socketTimeout: 120_000,
      httpAgent: { maxSockets: 1024 },
      httpsAgent: { maxSockets: 1024 },
    },
  });
}
