import { Readable } from 'node:stream';
import { DataStore, Server, Upload } from '@tus/server';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { ProjectContext } from '../service/context.js';
import { Rejection } from '../service/errors.js';
import * as uploads from '../service/resources/resumable-uploads.js';
import { sendProblem } from './problems.js';
import { FRAME_HEADER, TUS_CHUNK_TYPE as CHUNK_TYPE, TUS_VERSION } from './tus-names.js';

/** The uploads of one project. */
class ProjectUploads extends DataStore {
  override extensions = ['creation', 'creation-with-upload', 'termination', 'expiration'];
  /** Of the upload last looked at, once it has become a frame. */
  frameId?: string;

  constructor(private readonly project: ProjectContext) {
    super();
  }

  override async create(upload: Upload): Promise<Upload> {
    await uploads.createUpload(this.project, {
      id: upload.id,
      size: upload.size ?? 0,
      metadata: upload.metadata ?? {},
    });
    return upload;
  }

  override write(stream: Readable, id: string, offset: number): Promise<number> {
    return uploads.appendToUpload(this.project, { id, offset }, stream);
  }

  override async getUpload(id: string): Promise<Upload> {
    const { size, received, metadata, createdAt, frameId } = await uploads.settleUpload(this.project, id);
    this.frameId = frameId ?? undefined;
    const progress = { size: Number(size), offset: Number(received) };
    return new Upload({ id, ...progress, metadata: JSON.parse(metadata), creation_date: createdAt.toISOString() });
  }

  override async remove(id: string): Promise<void> {
    await uploads.removeUpload(this.project, (await uploads.findUpload(this.project, id)).id);
  }

  override getExpiration(): number {
    return uploads.UPLOAD_LIFE_MS;
  }
}

/** A body that breaks off simply ends: tus keeps what came, and the socket is not ours to destroy. */
function webRequestOf({ method, url, headers, raw }: FastifyRequest): Request {
  async function* body() {
    try {
      yield* raw.iterator({ destroyOnReturn: false });
    } catch {
      return;
    }
  }
  const source =
    headers['content-type'] === CHUNK_TYPE && method !== 'HEAD'
      ? Readable.from(body(), { highWaterMark: 1 })
      : undefined;
  const init = {
    method,
    headers: Object.entries(headers).map(([name, value]): [string, string] => [name, String(value)]),
    body: source && Readable.toWeb(source),
    duplex: 'half',
  };
  return new Request(new URL(url.split('?')[0], 'http://localhost'), init as RequestInit);
}

/** The library answers 400 where the protocol asks for 415. */
function checkProtocol({ method, headers }: FastifyRequest): void {
  if (method === 'PATCH' && headers['content-type'] !== CHUNK_TYPE) {
    throw new Rejection('wrong-format', 'tus-protocol', `Send the bytes with Content-Type: ${CHUNK_TYPE}.`);
  }
}

/** Answers any request of the tus protocol. The answer goes through Fastify, so it is logged and errors are problems. */
export async function answerTus(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  reply.header('tus-resumable', TUS_VERSION);
  const datastore = new ProjectUploads(request.project);
  let fault: Error | undefined;
  // One for each request: it holds no state, and so is bound to the caller's project.
  const server = new Server({
    path: '/v1/uploads',
    datastore,
    relativeLocation: true,
    allowedOrigins: () => false,
    namingFunction: uploads.newUploadId,
    maxSize: request.project.limits.uploadBytes,
    onUploadFinish: async (_, { id }) => datastore.getUpload(id).then(() => ({})),
    onResponseError: (_, error) => void (error instanceof Error && !('status_code' in error) && (fault = error)),
  });
  try {
    if (request.method !== 'OPTIONS' && request.headers['tus-resumable'] !== TUS_VERSION) {
      const detail = 'Send the header Tus-Resumable: 1.0.0.';
      return sendProblem(reply.header('tus-version', TUS_VERSION), { status: 412, code: 'tus-protocol', detail });
    }
    checkProtocol(request);
    const answer = await server.handleWeb(webRequestOf(request));
    if (fault) throw fault;
    if (!answer.ok) return sendProblem(reply, problemOfTus(answer.status, await answer.text(), request));
    answer.headers.forEach((value, name) => /^(access-control-|content-)/.test(name) || reply.header(name, value));
    if (datastore.frameId) reply.header(FRAME_HEADER, datastore.frameId);
    return reply.code(answer.status).send();
  } finally {
    // Many clients read the answer only once they have sent everything.
    request.raw.removeAllListeners('readable').resume();
  }
}

function problemOfTus(status: number, text: string, { method, project }: FastifyRequest) {
  if (status === 413 && method === 'POST') {
    return {
      status,
      code: 'too-large',
      detail: `The file is larger than its Upload-Length or the limit of ${project.limits.uploadBytes} bytes.`,
    };
  }
  // The library's 403 is for a missing header, and would read as a matter of access.
  const shown = status === 403 || status === 501 ? 400 : status;
  return { status: shown, code: status === 409 ? 'wrong-offset' : 'tus-protocol', detail: text.trim() };
}
