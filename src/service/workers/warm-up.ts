import type { ServiceContext } from '../context.js';
import type { ChildPool } from './child-pool.js';

/** Warm children take memory, and a pool hands out the one that worked last, so a few are enough. */
const MOST_WARM_CHILDREN = 2;

/** Has children rehearse until either pool is given real work. It never rejects, and ends when the pools close. */
export async function warmUp({ intake, spool, log }: ServiceContext, jobs?: ChildPool): Promise<void> {
  const pools = jobs ? [jobs, intake] : [intake];
  const wanted = new AbortController();
  for (const pool of pools) pool.wanted.addEventListener('abort', () => wanted.abort());
  const rehearsals = pools.flatMap((pool) =>
    Array.from({ length: Math.min(pool.size, MOST_WARM_CHILDREN) }, () =>
      spool
        .withFolder((folder) => pool.run('rehearse', { folder, reduces: pool === jobs }, { hurry: wanted.signal }))
        .then(
          (recipes) => log.info({ recipes }, 'A child has warmed up'),
          (err: unknown) => log.info({ err }, 'A child did not warm up'),
        ),
    ),
  );
  await Promise.all(rehearsals);
}
