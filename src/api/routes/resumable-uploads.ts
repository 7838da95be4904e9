import { Type } from 'typebox';
import { findUpload, UPLOAD_LIFE_MS } from '../../service/resources/resumable-uploads.js';
import type { Api } from '../api.js';
import { ById, operation, strict, Time } from '../schemas/common.js';
import { FRAME_HEADER } from '../tus-names.js';
import { answerTus } from '../tus.js';

const about = operation('frames');
const noBody = (description: string) => ({ type: 'null', description });
const LEARNING_THE_FRAME = `Once it is complete, ${FRAME_HEADER} names its frame.`;

const UploadState = strict(
  {
    id: Type.String(),
    name: Type.String(),
    size: Type.Integer(),
    offset: Type.Integer(),
    frame: Type.Optional(Type.String({ description: 'The id of the frame that it became.' })),
    expiresAt: Time,
  },
  { description: 'The upload.' },
);

export function resumableUploadRoutes(app: Api): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));

  app.options(
    '/uploads',
    {
      schema: {
        ...about('describeUploads', 'What this tus server supports'),
        response: { 204: noBody('See the Tus-* headers.') },
      },
    },
    answerTus,
  );

  app.post(
    '/uploads',
    {
      schema: {
        ...about('createUpload', 'Begin a resumable upload (tus 1.0)'),
        description: 'Needs Tus-Resumable, Upload-Length, and Upload-Metadata with a filename.',
        response: { 201: noBody('Location names the upload.') },
      },
      config: { idempotency: 'none' },
    },
    answerTus,
  );

  app.head(
    '/uploads/:id',
    {
      schema: {
        ...about('getUploadOffset', 'Where to resume an upload'),
        params: ById,
        response: { 200: noBody(`Upload-Offset counts the bytes stored. ${LEARNING_THE_FRAME}`) },
      },
      // It may turn a complete upload into a frame.
      config: { scope: 'write' },
    },
    answerTus,
  );

  app.patch(
    '/uploads/:id',
    {
      schema: {
        ...about('continueUpload', 'Add bytes to an upload'),
        description: 'Needs Tus-Resumable, Upload-Offset, and a body of type application/offset+octet-stream.',
        params: ById,
        response: { 204: noBody(`The bytes are stored. ${LEARNING_THE_FRAME}`) },
      },
    },
    answerTus,
  );

  app.delete(
    '/uploads/:id',
    {
      schema: { ...about('deleteUpload', 'Give up an upload'), params: ById, response: { 204: noBody('It is gone.') } },
    },
    answerTus,
  );

  app.get(
    '/uploads/:id',
    {
      schema: {
        ...about('getUpload', 'An upload, and the frame that it became'),
        params: ById,
        response: { 200: UploadState },
      },
      exposeHeadRoute: false,
    },
    async ({ project, params }) => {
      const { id, name, size, received, frameId, createdAt } = await findUpload(project, params.id);
      const expiresAt = new Date(createdAt.getTime() + UPLOAD_LIFE_MS).toISOString();
      return { id, name, size: Number(size), offset: Number(received), frame: frameId ?? undefined, expiresAt };
    },
  );
}
