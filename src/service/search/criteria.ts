import type { FrameKind } from '../../instruments/facts.js';
import { Prisma } from '../catalog/generated/client.js';
import { Rejection } from '../errors.js';
import { cellsOfCone, type Cone } from './sky-cells.js';
import { cardTerm, cellTerm, exactTerms, trigramTerms } from './terms.js';

export interface FrameFilter extends Partial<Cone> {
  kind?: FrameKind;
  instrument?: string;
  night?: string;
  target?: string;
  /** `KEYWORD=value`. */
  header?: string | string[];
  name?: string;
  sha256?: string;
  from?: string;
  to?: string;
}

/** A filter in the catalog's terms. */
export interface Criteria {
  /** A frame has all of these terms, */
  all: string[];
  /** one of these, */
  any?: string[];
  /** and its row `f` passes these tests. */
  tests: Prisma.Sql[];
}

const MJD_OF_1970 = 40_587;
const DAY_MS = 86_400_000;

/** These three characters have a meaning to ILIKE. */
const containing = (text: string) => `%${text.replace(/[\\%_]/g, '\\$&')}%`;

function mjdOf(time: string): number {
  const ms = Date.parse(time.includes('T') && !time.endsWith('Z') ? `${time}Z` : time);
  // Date.parse lets 30 February pass as a day of March.
  if (Number.isNaN(ms) || new Date(ms).toISOString().slice(0, 10) !== time.slice(0, 10)) {
    throw new Rejection('invalid', 'bad-time', `"${time}" is not a time such as 2024-03-09 or 2024-03-09T18:00:00.`);
  }
  return MJD_OF_1970 + ms / DAY_MS;
}

function readCard(card: string): string {
  const [, keyword, value] = /^\s*([^=\s][^=]*)=(.*)$/.exec(card) ?? [];
  if (keyword) return cardTerm(keyword, value);
  throw new Rejection('invalid', 'bad-header', `"${card}" is not a keyword and its value, such as EXPTIME=300.`);
}

function readCone({ ra, dec, radius }: FrameFilter): Cone | undefined {
  if (ra !== undefined && dec !== undefined && radius !== undefined) return { ra, dec, radius };
  if ((ra ?? dec ?? radius) === undefined) return undefined;
  throw new Rejection('invalid', 'bad-cone', 'A cone needs all of ra, dec and radius, in degrees.');
}

/** By the haversine, which keeps its precision at small angles. */
function within({ ra, dec, radius }: Cone): Prisma.Sql {
  return Prisma.sql`sind((f."dec" - ${dec}::float8) / 2) ^ 2
    + cosd(f."dec") * cosd(${dec}::float8) * sind((f."ra" - ${ra}::float8) / 2) ^ 2
    <= sind(${radius}::float8 / 2) ^ 2 * (1 + 1e-9)`;
}

/** Throws a `Rejection` for a filter that makes no sense. */
export function criteriaOf(filter: FrameFilter): Criteria {
  const { night, target, header = [], name, sha256, from, to } = filter;
  if (night !== undefined) mjdOf(night);
  const cone = readCone(filter);
  const tests = [
    target && Prisma.sql`f."target" ILIKE ${containing(target)}`,
    name && Prisma.sql`f."name" ILIKE ${containing(name)}`,
    sha256 && Prisma.sql`f."sha256" = ${sha256}`,
    from && Prisma.sql`f."mjd" >= ${mjdOf(from)}::float8`,
    to && Prisma.sql`f."mjd" < ${mjdOf(to)}::float8`,
    cone && within(cone),
  ];
  return {
    all: [...exactTerms(filter), ...trigramTerms(target ?? ''), ...[header].flat().map(readCard)],
    any: cone && cellsOfCone(cone)?.map(cellTerm),
    tests: tests.flatMap((test) => test || []),
  };
}
