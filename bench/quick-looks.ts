// The CPU time of a night's quick looks and report.html, beside that of fflate compressing the same pictures' rows.
// Usage: npx tsx bench/quick-looks.ts OUT, where OUT is what `slitworks reduce` wrote.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { unzlibSync, zlibSync } from 'fflate';
import { deflateRuns } from '../src/formats/compression/deflate-runs.js';
import type { Report } from '../src/planner/report.js';
import { reportPage } from '../src/report/page/report-page.js';
import { quickLookOf } from '../src/report/quick-look.js';
import { tuneForPixelLoops } from '../src/runner/v8-tuning.js';

tuneForPixelLoops();
const [out] = process.argv.slice(2);
const read = (file: string) => readFileSync(join(out, file));
const report: Report = JSON.parse(String(read('report.json')));
const products = report.steps
  .flatMap((step) => step.products)
  .map(({ tag, file }) => ({ tag, name: basename(file), bytes: read(file) }));

async function time<Result>(what: string, work: () => Result): Promise<Result> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  console.log(`${((user + system) / 1000).toFixed(0).padStart(6)} ms  ${what}`);
  return result;
}

const draw = () => products.flatMap((product) => quickLookOf(product) ?? []);
const pictures = await time('quick looks, in a new process', draw);
await time('report.html', () => reportPage(report, read));
draw();
await time(`quick looks, in a warm worker (${pictures.length} pictures)`, draw);

const rows = pictures.map(({ bytes }) => unzlibSync(bytes.subarray(Buffer.from(bytes).indexOf('IDAT') + 4, -16)));
await time('of which deflate', () => rows.map(deflateRuns));
const byFflate = () => rows.map((data) => zlibSync(data, { level: 1 }));
byFflate();
await time('the same by fflate at level 1, warm', byFflate);
