import type { Status } from './catalog.js';

export const PUBLIC_STATUSES = ['queued', 'running', 'succeeded', 'failed', 'cancelled'] as const;
export type PublicStatus = (typeof PUBLIC_STATUSES)[number];

export const OPEN: Status[] = ['waiting', 'queued', 'running'];

export const hasEnded = (status: Status): boolean => !OPEN.includes(status);

export const publicStatus = (status: Status): PublicStatus => (status === 'waiting' ? 'queued' : status);

export function statusFilter(status?: PublicStatus): { in: Status[] } | undefined {
  return status && { in: status === 'queued' ? ['waiting', 'queued'] : [status] };
}
