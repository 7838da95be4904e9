import { extname } from 'node:path';
import { describeHdu, describeLayout } from '../../formats/fits/describe-hdu.js';
import { KEYWORD_FORMAT_NAMES, KEYWORD_FORMATS, type KeywordFormat } from '../../formats/listing/keyword-formats.js';
import { type KeywordRow, keywordRows, keywordText } from '../../formats/listing/keyword-table.js';
import type { ListedFile } from '../../formats/listing/list-files.js';
import { logicalHdu } from '../../formats/listing/logical-hdu.js';
import { commentLines, formatSummary, printable, summaryHeading } from '../../formats/listing/summary.js';
import { type ExitStatus, UsageError } from '../command.js';
import type { HeadersOptions } from '../commands/headers.js';
import { forEachFile } from './each-file.js';
import { filesOfList, filesOfPrefix, readRanges, tell } from './find-files.js';
import { type ListedHdu, listHeaders } from './hdu-lines.js';
import { guardOf, openOutput, type Output } from './outputs.js';

/** One way to print the files. */
interface View {
  show(file: ListedFile): void;
  end?(): void | Promise<void>;
}

function warn(file: string, index: number, warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`${printable(`${file}[${index}]: warning: ${warning}`)}\n`);
}

function summaryView(output: Output, { full }: HeadersOptions): View {
  output.write(summaryHeading({ names: true }));
  return { show: (file) => output.write(formatSummary(file, { names: true, full })) };
}

function hduView(output: Output, { full }: HeadersOptions): View {
  return {
    show({ name, hdus: scanned, error }) {
      if (error) return;
      const hdus = scanned.map((hdu) => logicalHdu(hdu, hdu.header));
      const listed = hdus.map((hdu) => ({
        ...describeLayout(hdu),
        header: { OBJECT: hdu.header.get('OBJECT') ?? '' },
        cards: full ? hdu.header.cards : undefined,
      }));
      output.write(listHeaders(name, listed));
      for (const { index, header } of hdus) warn(name, index, header.warnings);
    },
  };
}

/** Statistics need the data, and JSON reports whatever the full reader finds wrong. */
async function wholeFileView(output: Output, { full, stats, json }: HeadersOptions): Promise<View> {
  const { readFits } = await import('../../formats/fits/read-fits.js');
  const results: { file: string; hdus: ListedHdu[]; error?: string }[] = [];
  const describe = (file: ListedFile) => {
    try {
      return (file.bytes ? readFits(file.bytes) : []).map((hdu) => ({
        ...describeHdu(hdu, { statistics: stats }),
        ...(full && { cards: hdu.header.cards }),
      }));
    } catch (error) {
      file.error = { code: 'unreadable', message: (error as Error).message };
      return [];
    }
  };
  return {
    show(file) {
      const hdus = describe(file);
      if (json) return void results.push({ file: file.name, hdus, error: file.error?.message });
      if (!file.error) output.write(listHeaders(file.name, hdus));
      for (const { index, warnings } of hdus) warn(file.name, index, warnings);
    },
    end: () => (json ? output.write(`${JSON.stringify(results, null, 2)}\n`) : undefined),
  };
}

function keywordView(output: Output, keywords: string[], format: KeywordFormat, eachHdu?: boolean): View {
  const rows: KeywordRow[] = [];
  return {
    show(file) {
      if (file.error?.code === 'not-fits') tell(`${file.name}: UNKNOWN FILE FORMAT`);
      rows.push(...keywordRows(file, keywords, { eachHdu }));
    },
    async end() {
      const absent = keywords.filter((_, i) => rows.every(({ cards }) => !cards[i]));
      if (absent.length > 0) tell(`No header has a value for ${absent.join(', ')}.`);
      if (format === 'text') return output.write(keywordText(rows, keywords));
      output.write((await import('../../formats/listing/keyword-file.js')).keywordFile(rows, keywords, format));
    },
  };
}

function formatOf({ format, log = '' }: HeadersOptions): KeywordFormat {
  const suffix = extname(log).slice(1).toLowerCase();
  return (
    format ?? KEYWORD_FORMAT_NAMES.find((name) => suffix === name || suffix === KEYWORD_FORMATS[name].suffix) ?? 'text'
  );
}

function checkCall(paths: readonly string[], keywords: readonly string[], options: HeadersOptions): void {
  const { list, prefix, suffix, summary, full, stats, json, format, eachHdu, comment = [], log } = options;
  const columns = keywords.length > 0;
  const problems: [unknown, string][] = [
    [paths.length === 0 && list === undefined && prefix === undefined, 'Name a FILE, a --list or a --prefix.'],
    [prefix !== undefined && (paths.length > 0 || list), '--prefix numbers the files, so it takes no FILE or --list.'],
    [suffix !== undefined && prefix === undefined, '--suffix needs --prefix.'],
    [!columns && options.keywords?.length, '--keywords needs a keyword.'],
    [!columns && (format || eachHdu), '--format and --each-hdu need --keywords.'],
    [columns && (summary || full || stats || json), '--keywords excludes --summary, --full, --stats and --json.'],
    [summary && (stats || json), '--summary excludes --stats and --json.'],
    [comment.length > 0 && (json || (columns && formatOf(options) !== 'text')), '--comment needs a listing in text.'],
    [format === 'fits' && !log && process.stdout.isTTY, 'A FITS table is not text: name a file for it with --log.'],
  ];
  const problem = problems.find(([applies]) => applies);
  if (problem) throw new UsageError(problem[1]);
}

/** The work of the `headers` command. */
export async function runHeaders(paths: readonly string[], options: HeadersOptions): Promise<ExitStatus> {
  const { list, prefix, log, summary, convert } = options;
  const keywords = (options.keywords ?? []).flatMap((text) => text.split(',').flatMap((key) => key.trim() || []));
  checkCall(paths, keywords, options);
  const numbers = readRanges(options.numbers);
  const files =
    prefix === undefined
      ? [...paths.map((name) => ({ name })), ...(list === undefined ? [] : filesOfList(list))]
      : filesOfPrefix(prefix, numbers, options.suffix);
  const guard = guardOf([...files.map(({ name }) => name), list ?? ''], options.overwrite);
  if (log !== undefined) guard(log, 'log');

  const output = openOutput(log);
  try {
    output.write(commentLines({ comments: options.comment }));
    const wholeFiles = options.stats || options.json;
    let view: View;
    if (keywords.length > 0) view = keywordView(output, keywords, formatOf(options), options.eachHdu);
    else view = await (summary ? summaryView : wholeFiles ? wholeFileView : hduView)(output, options);
    const showsUnknown = summary === true || keywords.length > 0;
    const show = (file: ListedFile) => view.show(file);
    const status = await forEachFile({ files, numbers, wholeFiles, showsUnknown, convert, guard, show });
    await view.end?.();
    return status;
  } finally {
    output.close();
  }
}
