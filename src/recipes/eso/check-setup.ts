import type { Header } from '../../formats/index.js';
import { Refusal } from '../../spectro/verdict.js';
import type { RawFrame } from '../steps/raw-frame.js';
import type { Dialect } from './dialect.js';

/** What a calibration depends on: a bias on the detector, a static table on the grism, a flat on all. */
export type SetupScope = 'detector' | 'grism' | 'mask';

export interface NamedHeader {
  name: string;
  header: Header;
}

function text(header: Header, key: string): string | undefined {
  return header.get(key)?.toString().trim() || undefined;
}

/** VIMOS numbers its cards by quadrant, and a static table names no quadrant. */
function ofQuadrant(header: Header, key: (quadrant: number) => string): string | undefined {
  const quadrant = header.number('ESO OCS CON QUAD');
  return (quadrant ? [quadrant] : [1, 2, 3, 4]).map((q) => text(header, key(q))).find(Boolean);
}

function binningOf(header: Header): string | undefined {
  const [x, y] = ['X', 'Y'].map((axis) => header.number(`ESO DET WIN1 BIN${axis}`));
  return x && y ? `${x}x${y}` : undefined;
}

function maskOf(header: Header): string | undefined {
  const mode = text(header, 'ESO INS MODE');
  if (mode === 'LSS') return text(header, 'ESO INS SLIT NAME');
  if (mode === 'MXU') return text(header, 'ESO INS MASK ID') ?? text(header, 'ESO INS MASK NAME');
  return ofQuadrant(header, (q) => `ESO INS MASK${q} ID`);
}

const ASPECTS: [name: string, scopes: SetupScope[], valueOf: (header: Header) => string | undefined][] = [
  ['instrument', ['detector', 'mask'], (header) => text(header, 'INSTRUME')],
  ['quadrant', ['detector', 'mask'], (header) => text(header, 'ESO OCS CON QUAD')],
  ['chip', ['detector', 'mask'], (header) => text(header, 'ESO DET CHIP1 ID')],
  ['binning', ['detector', 'mask'], binningOf],
  ['grism', ['grism', 'mask'], (header) => ofQuadrant(header, (q) => `ESO INS GRIS${q} NAME`)],
  ['collimator', ['mask'], (header) => text(header, 'ESO INS COLL NAME')],
  ['mask mode', ['mask'], (header) => text(header, 'ESO INS MODE')],
  ['mask', ['mask'], maskOf],
];

const SLITLETS = 19;
/** Millimetres, under half a pixel: a slitlet returns to its place far better than that. */
const SLITLET_TOLERANCE = 0.05;

function mismatch(what: string, frame: NamedHeader, ours: unknown, other: NamedHeader, theirs: unknown): Refusal {
  return new Refusal(
    'calibration-mismatch',
    `The ${what} is ${String(ours)} for ${frame.name} but ${String(theirs)} for ${other.name}. Use frames of one set-up.`,
  );
}

/** Refuses a file of another set-up than the frame's. What either header does not state is not compared. */
export function checkSetup(frame: NamedHeader, other: NamedHeader, scope: SetupScope): void {
  for (const [what, scopes, valueOf] of ASPECTS) {
    const [ours, theirs] = [valueOf(frame.header), valueOf(other.header)];
    if (scopes.includes(scope) && ours && theirs && ours !== theirs) throw mismatch(what, frame, ours, other, theirs);
  }
  if (scope !== 'mask' || !text(frame.header, 'ESO INS MODE')?.endsWith('MOS')) return;
  for (let n = 1; n <= SLITLETS; n++) {
    const [ours, theirs] = [frame, other].map(({ header }) => header.number(`ESO INS MOS${n} POS`) ?? NaN);
    if (Math.abs(ours - theirs) > SLITLET_TOLERANCE)
      throw mismatch(`position of the mask's slitlet ${n}`, frame, `${ours} mm`, other, `${theirs} mm`);
  }
}

export function named({ input, header }: Pick<RawFrame, 'input' | 'header'>): NamedHeader {
  return { name: input.name, header };
}

/** Refuses a raw frame that is not of the instrument that the recipe is for. */
export function checkInstrument(raw: Pick<RawFrame, 'input' | 'header' | 'layout'>, { instrument }: Dialect): void {
  const stated = text(raw.header, 'INSTRUME');
  const turned = raw.layout.dispersionAxis === (instrument === 'vimos' ? 'y' : 'x');
  if (turned && raw.layout.direction !== 'falling' && (stated?.toLowerCase().startsWith(instrument) ?? true)) return;
  throw new Refusal(
    'wrong-instrument',
    `${raw.input.name} is not laid out as a frame of ${instrument.toUpperCase()} (its INSTRUME is ${stated ?? 'absent'}). Use the recipes of its own instrument.`,
  );
}
