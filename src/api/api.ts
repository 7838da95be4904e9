import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ProjectContext, ServiceContext } from '../service/context.js';

declare module 'fastify' {
  interface FastifyInstance {
    service: ServiceContext;
    /** Aborts when the server begins to close. */
    closing: AbortSignal;
  }
  interface FastifyRequest {
    /** The service as this caller sees it. */
    readonly project: ProjectContext;
  }
}

/** Fastify, with requests and answers typed by their schemas. */
export type Api = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  TypeBoxTypeProvider
>;
