import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { REPORT_PAGE, reportPage } from '../../report/page/report-page.js';
import type { ProjectContext } from '../context.js';
import { Rejection } from '../errors.js';
import { objectKey } from '../storage/object-store.js';
import { streamZip, type ZipEntry } from '../storage/zip.js';
import { getReduction, reductionReport } from './reductions.js';

function textEntry(name: string, text: string): ZipEntry {
  const bytes = Buffer.from(text);
  return { name, size: bytes.length, open: async () => Readable.from([bytes]) };
}

/** A zip of the files that `slitworks reduce` would write. */
export async function reductionArchive(context: ProjectContext, id: string): Promise<Readable> {
  const { store, projectId } = context;
  const report = await reductionReport(context, id);
  const { products, createdAt } = await getReduction(context, id);
  const lost = products.find(({ deletedAt }) => deletedAt);
  if (lost) throw new Rejection('gone', 'deleted', `The archive would not be whole: ${lost.file} has been deleted.`);
  const stored = products.map(({ file, sha256, size }) => ({
    name: file,
    size,
    open: () => store.read(objectKey({ projectId, sha256 })),
  }));
  const byName = new Map(stored.map((entry) => [entry.name, entry]));
  const page = await reportPage(report, async (file) => byName.get(file)?.open().then(buffer));
  const entries = [
    textEntry('report.json', `${JSON.stringify(report, null, 2)}\n`),
    ...stored,
    textEntry(REPORT_PAGE, page),
  ];
  return streamZip(entries, new Date(createdAt));
}
