import { Readable } from 'node:stream';
import contentDisposition from 'content-disposition';
import type { FastifyReply } from 'fastify';
import type { Content } from '../service/resources/content.js';
import { sendProblem } from './problems.js';
import { namesTag, requestedRange } from './ranges.js';

export function asAttachment(reply: FastifyReply, name: string, mediaType: string): FastifyReply {
  // Clients that know only the plain form of the header get a name that is safe in any shell or file system.
  const fallback = name.replace(/[^\w.+-]/g, '_');
  return reply.type(mediaType).header('content-disposition', contentDisposition(name, { fallback }));
}

/** Honours If-Match, If-None-Match, Range and If-Range. The entity tag is the hash of the bytes. */
export async function sendContent(reply: FastifyReply, content: Content): Promise<FastifyReply> {
  const { size, name, mediaType } = content;
  const { headers, method } = reply.request;
  const etag = `"${content.sha256}"`;
  reply.headers({ etag, 'accept-ranges': 'bytes' });
  if (!namesTag(headers['if-match'] ?? '*', etag, { weakToo: false })) {
    return sendProblem(reply, { status: 412, code: 'etag-mismatch', detail: `The content's ETag is ${etag}.` });
  }
  if (namesTag(headers['if-none-match'] ?? '', etag, { weakToo: true })) return reply.code(304).send();

  const takesRange = method === 'GET' && (headers['if-range'] ?? etag) === etag;
  const range = takesRange ? requestedRange(headers.range, size) : undefined;
  if (range === 'unsatisfiable') {
    reply.header('content-range', `bytes */${size}`);
    return sendProblem(reply, { status: 416, code: 'bad-range', detail: `The content has ${size} bytes.` });
  }
  // Fastify would read a stream to its end to answer HEAD.
  const stream = method === 'HEAD' ? Readable.from([]) : await content.open(range);
  if (range) reply.code(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`);
  return asAttachment(reply, name, mediaType)
    .header('content-length', range ? range.end - range.start + 1 : size)
    .send(stream);
}
