// A catalog of made-up frames, 200 a night, put in by SQL.
import type { Catalog } from '../src/service/catalog/catalog.js';
import { termsOfFrame } from '../src/service/search/terms.js';

const BATCH = 5_000;
const KINDS = ['science', 'science', 'science', 'science', 'bias', 'bias', 'flat', 'flat', 'arc', 'dark'];
const fraction = (x: number) => x - Math.floor(x);

export function madeUpFrame(n: number) {
  const day = Math.floor(n / 200);
  // Twenty frames of each target, and the targets evenly over the sphere.
  const target = Math.floor(n / 20);
  const frame = {
    id: `frm_${n}`,
    projectId: 'default',
    kind: KINDS[n % KINDS.length],
    instrument: `SPEC${day % 4}`,
    night: new Date(Date.UTC(2020, 0, 1 + day)).toISOString().slice(0, 10),
    target: `NGC ${1000 + target}`,
    ra: 360 * fraction(target * 0.7548776662),
    dec: (Math.asin(2 * fraction(0.5 + target * 0.569840291) - 1) * 180) / Math.PI,
    mjd: 58_850 + n / 200,
  };
  const header = { OBJECT: frame.target, EXPNO: n, 'ESO OBS PROG ID': `P${n % 97}`, EXPTIME: 60 * (n % 7), BITPIX: 16 };
  return { frame, header };
}

export async function fillCatalog(catalog: Catalog, count: number): Promise<void> {
  const [{ definition }] = await catalog.$queryRaw<{ definition: string }[]>`
    SELECT pg_get_indexdef('"FrameIndex_terms_idx"'::regclass) AS definition`;
  // Building it afterwards is several times quicker.
  await catalog.$executeRaw`DROP INDEX "FrameIndex_terms_idx"`;
  for (let start = 1; start <= count; start += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, count - start + 1) }, (_, i) => {
      const seq = start + i;
      const { frame, header } = madeUpFrame(seq);
      return { ...frame, seq, terms: `{${termsOfFrame({ ...frame, seq: BigInt(seq) }, header).join()}}` };
    });
    await catalog.$executeRaw`WITH r AS (
        SELECT * FROM json_to_recordset(${JSON.stringify(rows)}::text::json) AS r(id text, seq bigint, kind text,
          instrument text, night text, target text, ra float8, dec float8, mjd float8, terms text)
      ), frames AS (
        INSERT INTO "Frame" (id, seq, "projectId", name, sha256, size, kind, why, instrument, night, target, ra, dec, mjd, summary)
        SELECT id, seq, 'default', id || '.fits', lpad(seq::text, 64, '0'), 8000000, kind, 'Made up.', instrument, night,
          target, ra, dec, mjd, repeat(' ', 500) FROM r
      ) INSERT INTO "FrameIndex" ("frameId", "projectId", position, terms) SELECT id, 'default', seq, terms::bigint[] FROM r`;
  }
  await catalog.$executeRawUnsafe(definition);
}
