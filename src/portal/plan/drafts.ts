// A plan that has not been run lives in the browser: its frames would not fit in an address.
import type { Values } from '../forms/schema-form.js';

export interface DraftFrame {
  id: string;
  name?: string;
  overrides?: Values;
  leftOut?: boolean;
}

export interface SkippedFile {
  name: string;
  why: string;
}

export interface Draft {
  frames: DraftFrame[];
  parameters?: Values;
  instrument?: unknown;
  standalone?: boolean;
  skipped?: SkippedFile[];
}

const PREFIX = 'slitworks.draft.';
const DRAFTS_KEPT = 10;

export function readDraft(id: string): Draft | undefined {
  return JSON.parse(localStorage.getItem(PREFIX + id) ?? 'null') ?? undefined;
}

export function writeDraft(id: string, draft: Draft): void {
  localStorage.setItem(PREFIX + id, JSON.stringify(draft));
}

/** Stores a new draft in place of the oldest, and gives its address. */
export function startDraft(draft: Draft): string {
  const older = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  for (const key of older.sort().slice(0, 1 - DRAFTS_KEPT)) localStorage.removeItem(key);
  const id = Date.now().toString(36);
  writeDraft(id, draft);
  return `/plan?draft=${id}`;
}

/** The body of POST /v1/reductions. */
export function requestOf({ frames, parameters, instrument, standalone }: Draft): object {
  const used = frames.filter(({ leftOut }) => !leftOut).map(({ id, name, overrides }) => ({ id, name, overrides }));
  return { frames: used, parameters, instrument, standalone };
}
