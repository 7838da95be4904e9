import { Readable } from 'node:stream';
import type { ProjectContext } from '../context.js';
import { Rejection } from '../errors.js';
import { objectKey } from '../storage/object-store.js';
import { streamZip } from '../storage/zip.js';
import { getReduction, reductionReport } from './reductions.js';

/** A zip of the files that `slitworks reduce` would write. */
export async function reductionArchive(context: ProjectContext, id: string): Promise<Readable> {
  const { store, projectId } = context;
  const report = Buffer.from(`${JSON.stringify(await reductionReport(context, id), null, 2)}\n`);
  const { products, createdAt } = await getReduction(context, id);
  const lost = products.find(({ deletedAt }) => deletedAt);
  if (lost) throw new Rejection('gone', 'deleted', `The archive would not be whole: ${lost.file} has been deleted.`);
  const entries = [
    { name: 'report.json', size: report.length, open: async () => Readable.from([report]) },
    ...products.map(({ file, sha256, size }) => ({
      name: file,
      size,
      open: () => store.read(objectKey({ projectId, sha256 })),
    })),
  ];
  return streamZip(entries, new Date(createdAt));
}
