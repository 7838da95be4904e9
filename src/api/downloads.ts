import contentDisposition from 'content-disposition';
import type { FastifyReply } from 'fastify';
import type { Content } from '../service/resources/content.js';

export function asAttachment(reply: FastifyReply, name: string, mediaType: string): FastifyReply {
  // Clients that know only the plain form of the header get a name that is safe in any shell or file system.
  const fallback = name.replace(/[^\w.+-]/g, '_');
  return reply.type(mediaType).header('content-disposition', contentDisposition(name, { fallback }));
}

export async function sendContent(reply: FastifyReply, content: Content): Promise<FastifyReply> {
  const stream = await content.open();
  return asAttachment(reply, content.name, content.mediaType)
    .headers({ 'content-length': content.size, etag: `"${content.sha256}"` })
    .send(stream);
}
