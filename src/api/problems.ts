import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { InvalidRequest } from '../recipes/parameters.js';
import { Rejection, type RejectionKind } from '../service/errors.js';
import { passingFault } from '../service/passing-faults.js';
import { SchemaViolation } from './validation.js';

export const PROBLEM_TYPE = 'application/problem+json';
const RETRY_SECONDS = 10;

interface Problem {
  status: number;
  code: string;
  detail: string;
  errors?: SchemaViolation['errors'];
}

const STATUS_OF_KIND: Record<RejectionKind, number> = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  gone: 410,
  'too-large': 413,
  'wrong-format': 415,
  unprocessable: 422,
  'too-many': 429,
};

const CLEARER_WORDS: Record<string, string> = {
  FST_ERR_CTP_INVALID_MEDIA_TYPE: 'Send the body as JSON, with the header Content-Type: application/json.',
  FST_FILES_LIMIT: 'The request holds more files than the limit.',
  FST_PARTS_LIMIT: 'The request holds more files than the limit.',
};

const titleOf = (status: number) => STATUS_CODES[status] ?? 'Error';
const plainCode = (status: number) => titleOf(status).toLowerCase().replaceAll(' ', '-');
const documentOf = (problem: Problem, instance: string) =>
  JSON.stringify({ type: 'about:blank', title: titleOf(problem.status), ...problem, instance });

function problemOf(error: Error, requestId: string): Problem {
  const detail = error.message;
  if (error instanceof Rejection) return { status: STATUS_OF_KIND[error.kind], code: error.code, detail };
  if (error instanceof SchemaViolation) return { status: 400, code: 'invalid-request', detail, errors: error.errors };
  if (error instanceof InvalidRequest) {
    return { status: 400, code: 'invalid-request', detail, errors: error.problems.map((text) => ({ detail: text })) };
  }
  const { statusCode: status = 500, code } = error as FastifyError;
  if (status < 500) return { status, code: plainCode(status), detail: CLEARER_WORDS[code] ?? detail };
  const fault = passingFault(error);
  if (fault === 'disk-full') return { status: 507, code: fault, detail: "The server's disk is full." };
  if (fault) return { status: 503, code: fault, detail: 'Storage or the database does not answer. Try again.' };
  // The text of an unexpected error may show the server's insides.
  return { status: 500, code: 'internal-error', detail: `The server met an error. Its log has it under ${requestId}.` };
}

export function sendProblem(reply: FastifyReply, problem: Problem): FastifyReply {
  for (const header of ['content-disposition', 'content-length', 'etag', 'cache-control']) reply.removeHeader(header);
  if (problem.status === 429 && !reply.hasHeader('retry-after')) reply.header('retry-after', RETRY_SECONDS);
  const instance = reply.request.url.split('?')[0];
  return reply.code(problem.status).type(PROBLEM_TYPE).send(documentOf(problem, instance));
}

export function answerError(error: Error, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const problem = problemOf(error, request.id);
  if (problem.code === 'unavailable') reply.header('retry-after', 5);
  if (problem.status >= 500) request.log.error({ err: error }, 'A request met an error');
  return sendProblem(reply, problem);
}

export function answerUnknownRoute({ method, url }: FastifyRequest, reply: FastifyReply): FastifyReply {
  const detail = `There is no route ${method} ${url.split('?')[0]}. /docs lists the routes.`;
  return sendProblem(reply, { status: 404, code: 'route-not-found', detail });
}

/** For bytes that never became a request. */
export function answerBrokenHttp(error: { code: string }, socket: Duplex): void {
  if (error.code !== 'ECONNRESET' && socket.writable) {
    const status = { HPE_HEADER_OVERFLOW: 431, ERR_HTTP_REQUEST_TIMEOUT: 408 }[error.code] ?? 400;
    const body = documentOf({ status, code: plainCode(status), detail: `The request is not whole, valid HTTP.` }, '/');
    const head = `HTTP/1.1 ${status} ${titleOf(status)}\r\nContent-Type: ${PROBLEM_TYPE}\r\nContent-Length: ${body.length}`;
    socket.write(`${head}\r\nConnection: close\r\n\r\n${body}`);
  }
  socket.destroy();
}
