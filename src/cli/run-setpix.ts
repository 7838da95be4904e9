import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { looksLikeFits } from '../formats/fits/read-fits.js';
import { checkLimit, resolveLimits } from '../formats/limits.js';
import { readPixelList } from '../formats/setpix/pixel-list.js';
import { editedName, type NamedFile, setPixels } from '../formats/setpix/set-pixels.js';
import { decodeText } from '../formats/text.js';
import { EXIT, type ExitStatus } from './command.js';
import type { SetpixCall } from './commands/setpix.js';
import { writeOutputFile } from './output-file.js';
import { printable } from './progress-bar.js';

function read(path: string, advice = ''): Uint8Array {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found || found.isDirectory())
    throw new Error(found ? `${path} is a folder.` : `There is no file ${path}.${advice}`);
  checkLimit(found.size, resolveLimits().fileBytes, 'bytes');
  return readFileSync(path);
}

/** A line is a name, which a tag may follow. It is looked for in the working folder, then beside the list. */
function listedFiles(list: string, bytes: Uint8Array): NamedFile[] {
  const text = decodeText(bytes);
  if (text.includes('\0')) throw new Error(`${list} is neither FITS nor a list of files.`);
  let total = 0;
  const files = text.split('\n').flatMap((raw, index) => {
    const line = raw.trim();
    if (line === '' || line.startsWith('#')) return [];
    const names = [line, line.replace(/\s+\S+$/, '')].map((name) => name.replace(/^"(.*)"$/, '$1'));
    const path = names.flatMap((name) => [name, resolve(dirname(list), name)]).find((each) => existsSync(each));
    if (!path)
      throw new Error(`${list} is not FITS, and its line ${index + 1} names no file: ${printable(line.slice(0, 200))}`);
    checkLimit((total += statSync(path).size), resolveLimits().fileBytes, 'bytes');
    return { name: path, bytes: read(path) };
  });
  if (files.length === 0) throw new Error(`${list} is not FITS, and names no file.`);
  return files;
}

/** The work of the `setpix` command. */
export async function runSetpix(
  input: string,
  output: string | undefined,
  { file, hdu }: SetpixCall,
): Promise<ExitStatus> {
  const bytes = read(input);
  const edits = readPixelList(read(file, ' Name the pixel list with -f.'), file);
  const cube = !looksLikeFits(bytes);
  const edited = setPixels(cube ? listedFiles(input, bytes) : [{ name: input, bytes }], edits, { hdu, cube });
  const path = output ?? editedName(input);
  await writeOutputFile(path, [edited.bytes]);
  for (const warning of edited.warnings) process.stderr.write(`slitworks: ${printable(warning)}\n`);
  process.stderr.write(`Wrote ${printable(path)}.\n`);
  return EXIT.done;
}
