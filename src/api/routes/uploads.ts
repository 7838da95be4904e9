import type { Readable } from 'node:stream';
import multipart from '@fastify/multipart';
import type { FastifyRequest, FastifySchema } from 'fastify';
import { Type } from 'typebox';
import { messageOf, Rejection } from '../../service/errors.js';
import { ingestFrames, type Upload } from '../../service/resources/uploads.js';
import type { Api } from '../api.js';
import { answerIfRepeated } from '../idempotency.js';
import { strict, text } from '../schemas/common.js';
import { Frame } from '../schemas/frames.js';

const FILE = { type: 'string', format: 'binary' };
/** For the description only: the body is read as a stream, so there is nothing to validate beforehand. */
const BODY = {
  content: {
    'multipart/form-data': { schema: { type: 'object', properties: { file: { type: 'array', items: FILE } } } },
    'application/octet-stream': { schema: FILE },
  },
};

/** A fault in reading is the sender's: a dropped connection or a malformed form. */
async function* fromSender<Item>(source: AsyncIterable<Item>): AsyncIterable<Item> {
  try {
    yield* source;
  } catch (error) {
    if ((error as { statusCode?: number }).statusCode === 413) throw error;
    throw new Rejection('invalid', 'broken-upload', `The upload could not be read: ${messageOf(error)}.`);
  }
}

/** Stopping early must leave the connection open for the answer. */
const chunksOf = (stream: Readable) => fromSender<Uint8Array>(stream.iterator({ destroyOnReturn: false }));

async function* formFiles(request: FastifyRequest): AsyncIterable<Upload> {
  const { uploadBytes, frames } = request.project.limits;
  // One byte more than the limit gets through, so that the service sees the excess and names the file.
  const limits = { fileSize: uploadBytes + 1, files: frames, parts: frames + 1 };
  for await (const part of fromSender(request.parts({ limits }))) {
    if (part.type !== 'file' || part.fieldname !== 'file') {
      const message = `The form's field "${part.fieldname}" is not a file in the only valid field, "file".`;
      throw new Rejection('invalid', 'invalid-request', message);
    }
    yield { name: part.filename ?? '', chunks: chunksOf(part.file) };
  }
}

function uploadsOf(request: FastifyRequest, name: string | undefined): AsyncIterable<Upload> | Upload[] {
  if (request.isMultipart() && name === undefined) return formFiles(request);
  if (!request.isMultipart() && name !== undefined) {
    return [{ name, chunks: chunksOf(request.raw), size: Number(request.headers['content-length'] ?? 0) }];
  }
  const message = 'Send either a multipart form with the field "file", or one raw body with ?name=.';
  throw new Rejection('invalid', 'invalid-request', message);
}

export async function uploadRoutes(app: Api): Promise<void> {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  await app.register(multipart);

  app.post(
    '/frames',
    {
      schema: {
        operationId: 'uploadFrames',
        tags: ['frames'],
        summary: 'Upload frames',
        description:
          'If one file is refused, none is stored. The same bytes give the same id and keep their first name.',
        querystring: strict({
          name: Type.Optional(text('The file name of a raw body.')),
          accept: Type.Optional(
            Type.Enum(['fits', 'any'], {
              description:
                'With `any`, tables, text and archives are stored too, to be inputs of jobs. The default is `fits`.',
            }),
          ),
        }),
        response: { 200: strict({ items: Type.Array(Frame) }, { description: 'The frames, in the order sent.' }) },
      },
      config: {
        idempotency: 'own',
        swaggerTransform: ({ schema, url }: { schema: FastifySchema; url: string }) => ({
          schema: { ...schema, body: BODY },
          url,
        }),
      },
    },
    async (request, reply) => {
      try {
        // What makes two uploads the same is known only once their files are there.
        const isWanted = async (files: unknown) => !(await answerIfRepeated(reply, files));
        const { name, accept } = request.query;
        const items = await ingestFrames(request.project, uploadsOf(request, name), {
          isWanted,
          anyFormat: accept === 'any',
        });
        return items.length > 0 ? { items } : reply;
      } finally {
        // Many clients read the answer only once they have sent everything.
        request.raw.unpipe().resume();
      }
    },
  );
}
