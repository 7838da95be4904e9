import { Type } from 'typebox';
import { SCOPES } from '../../service/access/scopes.js';
import { named, oneOf, strict, text, Time } from './common.js';

const KEY = {
  id: Type.String(),
  project: Type.String(),
  scope: oneOf(SCOPES),
  label: Type.Optional(Type.String()),
  createdAt: Time,
  revokedAt: Type.Optional(Time),
};

export const Key = named('Key', strict(KEY));

export const NewKey = named(
  'NewKey',
  strict({ ...KEY, key: Type.String({ description: 'The bearer token. It cannot be shown again.' }) }),
);

export const KeyRequest = strict({
  scope: Type.Optional(oneOf(SCOPES, { description: 'Each includes those before it. Without it: write.' })),
  label: Type.Optional(text('Who or what uses the key.')),
});

const quota = (description: string) => Type.Unsafe<number | null>({ type: ['integer', 'null'], description });

export const Project = named(
  'Project',
  strict({
    name: Type.String(),
    usage: strict({ storedBytes: Type.Integer(), queuedJobs: Type.Integer() }),
    quotas: strict({
      storedBytes: quota('Of frames and products. Null is no quota.'),
      queuedJobs: quota('Jobs that have not ended. Null is no quota.'),
      requestsPerMinute: quota("Null is the server's setting."),
    }),
  }),
);

export const Priority = Type.Integer({
  minimum: -100,
  maximum: 100,
  description: "Among the project's own queued jobs, the highest runs first. Without it: 0.",
});
