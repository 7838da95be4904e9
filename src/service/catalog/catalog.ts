import { randomBytes } from 'node:crypto';
import { PrismaPg } from '@prisma/adapter-pg';
import type pg from 'pg';
import { retryingDeadlocks } from './deadlocks.js';
import { type Prisma, PrismaClient } from './generated/client.js';

export type { Prisma };
export type { Event, Frame, Job, JobInput, Product, Reduction, Status } from './generated/client.js';

export type Catalog = PrismaClient;
/** Inside a transaction use only this: the embedded database has one session, so the outer client would wait for ever. */
export type Transaction = Prisma.TransactionClient;

/** Made by the first migration. */
export const DEFAULT_PROJECT = 'default';

export function openCatalog(pool: pg.Pool): Catalog {
  const transactionOptions = { maxWait: 120_000, timeout: 120_000 };
  return retryingDeadlocks(new PrismaClient({ adapter: new PrismaPg(pool), transactionOptions }));
}

export const newId = (prefix: 'job' | 'red' | 'prd' | 'rul'): string => `${prefix}_${randomBytes(12).toString('hex')}`;

/** PostgreSQL's text cannot hold NUL, which a header or an error message may. */
export const storable = (text: string | undefined): string | undefined => text?.replaceAll('\0', ' ');
