import { groupBy } from '../numeric/group-by.js';
import type { Plan, PlannedInput, PlannedStep } from '../planner/plan.js';
import { printable } from './progress-bar.js';
import { counted, formatTable } from './reduction-text.js';

const WIDTH = 116;

/** Breaks at spaces. Later lines start below the end of `lead`. */
function hanging(lead: string, text: string): string[] {
  const lines: string[][] = [[]];
  for (const word of printable(text).split(' ')) {
    const line = lines[lines.length - 1];
    if (line.length > 0 && lead.length + [...line, word].join(' ').length > WIDTH) lines.push([word]);
    else line.push(word);
  }
  return lines.map((words, i) => (i === 0 ? lead : ' '.repeat(lead.length)) + words.join(' '));
}

type Row = [label: string, text: string];

function calibrationRows(input: PlannedInput): Row[] {
  if ('frame' in input) return [];
  if ('product' in input) return [[input.tag, `${input.product}, reused. ${input.why}`]];
  const spares = input.fallbacks?.map(({ step }) => step).join(', then ');
  return [[input.tag, `${input.step}. ${input.why}${spares ? ` If it is refused: ${spares}.` : ''}`]];
}

function stepRows({ inputs, parameters, warnings }: PlannedStep, names: ReadonlyMap<string, string>): Row[] {
  const raw = inputs.flatMap((input) => ('frame' in input ? input : []));
  const framesTagged = (tag: string) => raw.flatMap((input) => (input.tag === tag ? names.get(input.frame) : []));
  const shown = (value: unknown) => (typeof value === 'object' ? JSON.stringify(value) : String(value));
  return [
    ...[...new Set(raw.map(({ tag }) => tag))].map((tag): Row => [tag, framesTagged(tag).join(', ')]),
    ...inputs.flatMap(calibrationRows),
    ...Object.entries(parameters).map(([name, value]): Row => ['Set', `${name} = ${shown(value)}`]),
    ...warnings.map(({ message }): Row => ['Warning', message]),
  ];
}

function stepsText({ frames, steps }: Plan): string {
  const names = new Map(frames.map(({ id, name }) => [id, name]));
  const rows = steps.map((step) => stepRows(step, names));
  const width = rows.flat().reduce((widest, [label]) => Math.max(widest, label.length), 0);
  const blocks = steps.map(({ id }, i) => [
    id,
    ...rows[i].flatMap(([label, text]) => hanging(`  ${label.padEnd(width)}  `, text)),
  ]);
  return blocks.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

function detectorsText({ detectors = [] }: Plan): string {
  const blocks = detectors.map(({ label, frames, guesses }) => [
    `${printable(label)}: ${counted(frames, 'frame')}`,
    ...guesses.flatMap(({ what, value, why }) => hanging(`  ${what.padEnd(15)}  `, `${value}. ${why}`)),
  ]);
  return blocks.map((lines) => `${lines.join('\n')}\n`).join('\n');
}

/** Each lack once, with the frames that it concerns. */
function missingText({ missing = [] }: Plan): string {
  const concerned = groupBy(missing, ({ frame, message }) => message.replace(`${frame} has no `, 'No '));
  const lines = concerned.flatMap(([text, lacks]) => [
    ...hanging('- ', text),
    ...hanging('  For: ', lacks.map(({ frame }) => frame).join(', ')),
  ]);
  return lines.map((line) => `${line}\n`).join('');
}

function totals({ frames, steps, refused }: Plan): string {
  const refusals = refused.length > 0 ? `, ${counted(refused.length, 'refusal')}` : '';
  return `${counted(frames.length, 'frame')}, ${counted(steps.length, 'step')}${refusals}. Nothing was run.\n`;
}

/** What `reduce --dry-run` prints. */
export function formatPlan(plan: Plan): string {
  const rows = plan.frames.map(({ name, kind, night = '', target = '', why }) => [name, kind, night, target, why]);
  const section = (title: string, text: string) => (text ? `${title}\n${'-'.repeat(title.length)}\n${text}\n` : '');
  return [
    section('Frames', formatTable([['Frame', 'Kind', 'Night', 'Target', 'Why'], ...rows])),
    section('Detectors', detectorsText(plan)),
    section('Steps', stepsText(plan)),
    section('Missing', missingText(plan)),
    totals(plan),
  ].join('');
}
