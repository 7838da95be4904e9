import type { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import type { ProjectContext } from '../context.js';
import { Rejection } from '../errors.js';
import { objectKey } from '../storage/object-store.js';
import { getReduction, reductionReport } from './reductions.js';

/** A zip, made as it is read, of the files that `slitworks reduce` would write. Noise hardly compresses, so none are. */
export async function reductionArchive(context: ProjectContext, id: string): Promise<Readable> {
  const report = await reductionReport(context, id);
  const { products, createdAt } = await getReduction(context, id);
  const lost = products.find(({ deletedAt }) => deletedAt);
  if (lost) throw new Rejection('gone', 'deleted', `The archive would not be whole: ${lost.file} has been deleted.`);
  const options = { compress: false, mtime: new Date(createdAt) };
  const zip = new ZipFile();
  const output = zip.outputStream as Readable;
  const fail = (error: Error) => output.destroy(error);
  let reading: Readable | undefined;
  zip.on('error', fail);
  output.on('close', () => reading?.destroy());

  zip.addBuffer(Buffer.from(`${JSON.stringify(report, null, 2)}\n`), 'report.json', options);
  for (const { file, sha256, size } of products) {
    zip.addReadStreamLazy(file, { ...options, size }, (opened) => {
      context.store.read(objectKey({ projectId: context.projectId, sha256 })).then((stream) => {
        reading = stream.on('error', fail);
        if (output.destroyed) stream.destroy();
        else opened(null, stream);
      }, fail);
    });
  }
  zip.end();
  return output;
}
