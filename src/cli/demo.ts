import { join } from 'node:path';
import { simulateMaskNight, writeFrames } from '../simulator/index.js';
import { reduceOnServer } from './reduce-remote.js';

/** Takes a simulated night through the server as any client would, and says where the spectra are. */
export async function runDemo(server: string, folder: string): Promise<void> {
  const [raw, out] = [join(folder, 'raw'), join(folder, 'reduced')];
  process.stderr.write('Demo: simulating, uploading and reducing a night of a FORS2 mask.\n');
  const { frames } = simulateMaskNight({ instrument: 'fors2-mxu', tilted: true });
  writeFrames(raw, frames);
  const files = frames.map(({ name }) => ({ name, path: join(raw, name) }));
  const { report, url } = await reduceOnServer({ server, files, out, parameters: {}, dryRun: false, progress() {} });
  if (!report?.spectra.length) throw new Error(`it gave no spectrum. See ${url}`);
  const lines = [
    `The demo night of ${files.length} frames gave these spectra:`,
    ...report.spectra.map(({ file, slit, verdict }) => `  ${join(out, file)} (slit ${slit}, ${verdict})`),
    `The reduction and its products: ${url}`,
    `Everything as one zip: ${url}/archive`,
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
}
