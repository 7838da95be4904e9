import { createHash } from 'node:crypto';
import type { FastifyReply } from 'fastify';
import { frameThumbnail, type Preview, productSparkline } from '../../service/resources/previews.js';
import { searchQuality } from '../../service/resources/quality.js';
import type { Api } from '../api.js';
import { namesTag } from '../ranges.js';
import { ById, bytes, operation, pageOf } from '../schemas/common.js';
import { QualityPoint, QualitySearch, Sparkline } from '../schemas/previews.js';

const JSON_TYPE = 'application/json; charset=utf-8';

/** A browser may keep the answer, but must ask again: the file may have been deleted, or the key revoked. */
async function sendPreview(reply: FastifyReply, preview: Preview, mediaType: string): Promise<FastifyReply> {
  const headers = { etag: preview.etag, 'cache-control': 'private, no-cache' };
  if (namesTag(reply.request.headers['if-none-match'] ?? '', preview.etag, { weakToo: true }))
    return reply.code(304).headers(headers).send();
  const body = await preview.bytes();
  return reply.headers(headers).type(mediaType).send(body);
}

export function previewRoutes(app: Api): void {
  app.get(
    '/frames/:id/thumbnail',
    {
      schema: {
        ...operation('frames')('getFrameThumbnail', 'A small picture of a frame'),
        params: ById,
        response: { 200: bytes('The raw pixels in zscale, from 64 to 256 on a side.', 'image/png') },
      },
    },
    async ({ project, params }, reply) => sendPreview(reply, await frameThumbnail(project, params.id), 'image/png'),
  );

  app.get(
    '/products/:id/sparkline',
    {
      schema: {
        ...operation('products')('getProductSparkline', 'The outline of a spectrum'),
        params: ById,
        response: { 200: Sparkline },
      },
    },
    async ({ project, params }, reply) => sendPreview(reply, await productSparkline(project, params.id), JSON_TYPE),
  );

  app.get(
    '/quality',
    {
      schema: {
        ...operation('products')('listQuality', 'Quality figures of calibrations, night by night'),
        querystring: QualitySearch,
        response: { 200: pageOf(QualityPoint) },
      },
    },
    async ({ project, query }, reply) => {
      const body = Buffer.from(JSON.stringify(await searchQuality(project, query)));
      const etag = `"${createHash('sha256').update(body).digest('hex')}"`;
      return sendPreview(reply, { etag, bytes: async () => body }, JSON_TYPE);
    },
  );
}
