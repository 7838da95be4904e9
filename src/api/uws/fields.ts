// The forms and queries of UWS, whose names match in any case.
import { InvalidRequest } from '../../recipes/parameters.js';
import type { UwsSettings } from '../../service/uws/control.js';
import type { Parameter } from '../../service/uws/parameters.js';

export type Fields = Record<string, string | string[] | undefined>;

const MOST_FIELDS = 6_000;
const LISTS = ['INPUT'];

/** Puts names in upper case. A name in `lists`, or one that is repeated, gets an array. */
export function fieldsOf(text: string, lists: readonly string[] = LISTS): Fields {
  if (text.split('&', MOST_FIELDS + 1).length > MOST_FIELDS) {
    throw new InvalidRequest([`A form can have ${MOST_FIELDS} fields.`]);
  }
  const values = new Map<string, string[]>();
  for (const [key, value] of new URLSearchParams(text)) {
    const name = key.toUpperCase();
    if (!values.get(name)?.push(value)) values.set(name, [value]);
  }
  return Object.fromEntries(
    [...values].map(([name, all]) => [name, all.length > 1 || lists.includes(name) ? all : all[0]]),
  );
}

/** A time without a zone is UTC. */
export function timeOf(name: string, text: string): Date {
  const [, day, clock = 'T00:00:00', zone = 'Z'] =
    /^([1-9]\d{3}-\d\d-\d\d)(?:(T\d\d:\d\d:\d\d(?:\.\d+)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const time = new Date(day + clock + zone);
  // Date takes 30 February for a day of March.
  if (day && time.getUTCFullYear() < 10_000 && new Date(day).toISOString().startsWith(day)) return time;
  throw new InvalidRequest([`${name} must be a time such as 2031-05-17T12:00:00Z.`]);
}

/** pyvo may send a fraction, or a quantity such as "60.0 s". */
export const DURATION = '^\\d{1,9}(\\.\\d*)?( ?s)?$';

export function settingsOf(form: { RUNID?: string; EXECUTIONDURATION?: string; DESTRUCTION?: string }): UwsSettings {
  const { RUNID, EXECUTIONDURATION, DESTRUCTION } = form;
  return {
    runId: RUNID,
    executionDuration: EXECUTIONDURATION === undefined ? undefined : Math.ceil(parseFloat(EXECUTIONDURATION)),
    destruction: DESTRUCTION === undefined ? undefined : timeOf('DESTRUCTION', DESTRUCTION),
  };
}

export function parametersIn(form: object, except: readonly string[] = []): Parameter[] {
  return Object.entries(form as Fields)
    .filter(([name]) => !except.includes(name))
    .flatMap(([name, values = []]) => [values].flat().map((value): Parameter => [name, value]));
}
