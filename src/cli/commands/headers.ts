import { defineCommand, EXIT } from '../command.js';
import { LIMIT_OPTION } from '../limit-option.js';
import type { ListedHdu } from '../header-listing.js';

interface Options {
  full?: boolean;
  stats?: boolean;
  json?: boolean;
}

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'This is a folder: name the files in it.',
  EACCES: 'The file may not be read.',
};

async function describeFile(file: string, { full, stats }: Options): Promise<ListedHdu[]> {
  const { readFile, stat } = await import('node:fs/promises');
  const { checkLimit, resolveLimits } = await import('../../formats/limits.js');
  const { readFits } = await import('../../formats/index.js');
  const { describeHdu } = await import('../../formats/fits/describe-hdu.js');
  checkLimit((await stat(file)).size, resolveLimits().fileBytes, 'bytes');
  return readFits(await readFile(file)).map((hdu) => ({
    ...describeHdu(hdu, { statistics: stats }),
    ...(full && { cards: hdu.header.cards }),
  }));
}

export const headers = defineCommand<Options>({
  name: 'headers',
  summary: 'List the HDUs of FITS files, with their header cards and pixel statistics.',
  arguments: [{ syntax: '<FILE...>', direction: 'in', description: 'FITS files, plain or compressed.' }],
  options: [
    { flags: '--full', description: 'Print every card.' },
    { flags: '--stats', description: 'Count and sum the finite pixels of each image, and verify checksums.' },
    { flags: '--json', description: 'Print [{file, hdus}] as JSON.' },
    LIMIT_OPTION,
  ],
  notes: [
    'The listing gives sizes as [NAXIS1,NAXIS2]. In JSON, "shape" has the slowest axis first, as in NumPy.',
    'A file that cannot be read is named on standard error, the others are listed, and the exit status is 1.',
  ],
  example: 'slitworks headers raw/*.fits.gz --stats',
  async run(files, options) {
    const { listHeaders } = await import('../header-listing.js');
    const results: { file: string; hdus: ListedHdu[]; error?: string }[] = [];
    for (const file of files) {
      try {
        const hdus = await describeFile(file, options);
        if (options.json) results.push({ file, hdus });
        else process.stdout.write(listHeaders(file, hdus));
        for (const { index, warnings } of options.json ? [] : hdus) {
          for (const warning of warnings) process.stderr.write(`${file}[${index}]: warning: ${warning}\n`);
        }
      } catch (problem) {
        const { code = '', message } = problem as NodeJS.ErrnoException;
        const error = FILE_PROBLEMS[code] ?? message;
        results.push({ file, hdus: [], error });
        process.stderr.write(`slitworks: ${file}: ${error}\n`);
      }
    }
    if (options.json) process.stdout.write(`${JSON.stringify(results, null, 2)}\n`);
    return results.some(({ error }) => error) ? EXIT.failed : EXIT.done;
  },
});
