import { createHash } from 'node:crypto';
import type { Report } from '../../planner/report.js';
import { html, Html } from '../html.js';
import { table } from './parts.js';
import { embedPictures, type ReadPicture } from './pictures.js';
import { problemList } from './problems.js';
import { calibrationSection, spectrumSection } from './sections.js';
import { STYLE } from './style.js';

export const REPORT_PAGE = 'report.html';

type NightReport = Report & { skipped?: readonly { id: string; why: string }[] };

function titleOf({ frames }: Report): string {
  const nights = [...new Set(frames.flatMap(({ night }) => night ?? []))].sort();
  if (nights.length === 0) return 'Reduction';
  return nights.length === 1 ? `Night of ${nights[0]}` : `Nights from ${nights[0]} to ${nights.at(-1)}`;
}

function totalsOf({ frames, spectra, refused }: Report): string {
  const count = (number: number, one: string, many = `${one}s`) => `${number} ${number === 1 ? one : many}`;
  const good = spectra.filter(({ verdict }) => verdict === 'good').length;
  const made = `${count(spectra.length, 'spectrum', 'spectra')} from ${count(frames.length, 'frame')}`;
  return `${made}: ${good} good, ${spectra.length - good} with a warning. ${count(refused.length, 'refusal')}.`;
}

function frameTable({ frames, skipped = [] }: NightReport): Html {
  return table(
    'Frames',
    ['Frame', 'Kind', 'Target', 'Why'],
    [
      ...frames.map(({ name, kind, target, why }) => [name, kind, target, why]),
      ...skipped.map(({ id, why }) => [id, 'skipped', '', why]),
    ],
  );
}

/** A night in one page that needs no server, script or other file. */
export async function reportPage(report: NightReport, read: ReadPicture): Promise<string> {
  const pictures = await embedPictures(report, read);
  const problems = problemList(report);
  const styleHash = createHash('sha256').update(STYLE).digest('base64');
  const policy = `default-src 'none'; img-src data:; style-src 'sha256-${styleHash}'; base-uri 'none'; form-action 'none'`;
  const sections = Object.entries({
    Problems: problems.length > 0 ? problems : html`<p>None.</p>`,
    Spectra: spectrumSection(report, pictures),
    Calibrations: calibrationSection(report, pictures),
    Frames: frameTable(report),
  });
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        ${new Html(`<meta http-equiv="Content-Security-Policy" content="${policy}" /><style>${STYLE}</style>`)}
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${titleOf(report)} · slitworks</title>
      </head>
      <body>
        <header>
          <h1>${titleOf(report)}</h1>
          <p class="muted">${totalsOf(report)}</p>
          <nav>${sections.map(([name]) => html`<a href="#${name}">${name}</a>`)}</nav>
        </header>
        <main>
          ${sections.map(
            ([name, content]) =>
              html`<section id="${name}">
                <h2>${name}</h2>
                ${content}
              </section>`,
          )}
        </main>
      </body>
    </html>`.markup;
}
