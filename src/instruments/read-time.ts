import type { Reason } from '../spectro/verdict.js';
import { parseNumber } from './header-values.js';
import type { FactReader } from './keywords.js';

const MJD_1970 = 40587;
const JD_OF_MJD_0 = 2_400_000.5;
const DAY_MS = 86_400_000;
const CLOCK = /^(\d\d?):(\d\d?)(?::(\d\d?(?:\.\d*)?))?(?:Z|\+00:?00)?$/;

export function isoOfMjd(mjd: number): string {
  return new Date(Math.round((mjd - MJD_1970) * DAY_MS)).toISOString().slice(0, -1);
}

function dayFraction(text: string): number | undefined {
  const decimal = text.includes('.') ? parseNumber(text) : undefined;
  if (decimal !== undefined) return decimal >= 0 && decimal < 24 ? decimal / 24 : undefined;
  const [hours, minutes, seconds] = (CLOCK.exec(text) ?? []).slice(1).map((part) => Number(part ?? 0));
  return hours < 24 && minutes < 60 && seconds < 61 ? (hours * 3600 + minutes * 60 + seconds) / 86_400 : undefined;
}

/** The MJD at the start of a date written 2015-05-20, 20150520, 20/05/2015 or, as FITS did before 1999, 20/05/95. */
function startOfDay(text: string): number | undefined {
  const old = /^(\d\d)\/(\d\d)\/(19|20)?(\d\d)$/.exec(text);
  const date = old
    ? `${old[3] ?? (Number(old[4]) < 50 ? 20 : 19)}${old[4]}-${old[2]}-${old[1]}`
    : text.replace(/^(\d{4})[/.]?(\d\d)[/.]?(\d\d)$/, '$1-$2-$3');
  const mjd = /^\d{4}-\d\d-\d\d$/.test(date) ? Date.parse(`${date}T00:00:00Z`) / DAY_MS + MJD_1970 : NaN;
  return Number.isFinite(mjd) && isoOfMjd(mjd).startsWith(date) ? mjd : undefined;
}

/** A date with its time of day, or with `clock` if it has none. Always UTC. */
export function mjdOfDate(text: string, clock?: string): number | undefined {
  const [date, time = clock ?? ''] = text.split(/[T ]+/);
  const [day, fraction] = [startOfDay(date), dayFraction(time)];
  return day === undefined || fraction === undefined ? undefined : day + fraction;
}

/** The MJD of the start of the exposure. A date without a time of day is not enough. */
export function readStart(read: FactReader, warnings: Reason[]): number | undefined {
  const clock = read.all('time').find(({ text }) => dayFraction(text) !== undefined)?.text;
  const dates = read.all('date');
  const plausible = (mjd: number) => mjd > 15_020 && mjd < 88_069;
  // Keywords of either name hold either count.
  const days = read.number('mjd', (value) => plausible(value) || plausible(value - JD_OF_MJD_0));
  const mjd =
    dates.map(({ text }) => mjdOfDate(text, clock)).find((value) => value !== undefined) ??
    (days !== undefined && days > JD_OF_MJD_0 ? days - JD_OF_MJD_0 : days);
  if (mjd === undefined && dates.length > 0) {
    const message = `${dates[0].keyword} = "${dates[0].text}" gives no date and time. State the frame's dateObs.`;
    warnings.push({ code: 'bad-date', message });
  }
  return mjd;
}
