export type RejectionKind =
  | 'invalid'
  | 'unauthorized'
  | 'forbidden'
  | 'too-many'
  | 'not-found'
  | 'conflict'
  | 'gone'
  | 'too-large'
  | 'wrong-format'
  | 'unprocessable';

/** A request that the service turns down. Its message is meant for the caller. */
export class Rejection extends Error {
  override readonly name = 'Rejection';

  constructor(
    readonly kind: RejectionKind,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function notFound(what: string, id: string): Rejection {
  return new Rejection('not-found', `${what}-not-found`, `There is no ${what} ${JSON.stringify(id)}.`);
}

export function refuseIfDeleted(name: string, { deletedAt }: { deletedAt: Date | null }): void {
  if (deletedAt) throw new Rejection('gone', 'deleted', `${name} was deleted at ${deletedAt.toISOString()}.`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** For ids in a request's body, of which some are not among those found. */
export function unknownIds(what: string, ids: readonly string[], found: ReadonlyMap<string, unknown>): Rejection {
  const missing = ids.filter((id) => !found.has(id)).map((id) => JSON.stringify(id));
  const more = missing.length > 10 ? ` and ${missing.length - 10} more` : '';
  return new Rejection(
    'unprocessable',
    'unknown-input',
    `There is no ${what} ${missing.slice(0, 10).join(', ')}${more}.`,
  );
}

export function alreadyEnded(what: string, status: string): Rejection {
  return new Rejection('conflict', 'already-ended', `The ${what} has already ${status}.`);
}

export function notEnded(what: string): Rejection {
  return new Rejection(
    'conflict',
    'not-ended',
    `The ${what} has not ended yet. Wait for it with ?wait= or its events.`,
  );
}
