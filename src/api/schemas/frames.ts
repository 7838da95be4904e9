import { Type } from 'typebox';
import { FRAME_KINDS } from '../../instruments/facts.js';
import { anyObject, DeletedAt, named, oneOf, PAGING, PRINTABLE, Reason, strict, text, Time } from './common.js';

export const Kind = oneOf(FRAME_KINDS);

const FRAME = {
  id: Type.String(),
  name: Type.String(),
  sha256: Type.String(),
  size: Type.Integer(),
  kind: Kind,
  why: Type.String({ description: 'Why it has this kind. A plan may revise both in the light of the night.' }),
  instrument: Type.Optional(Type.String()),
  target: Type.Optional(Type.String()),
  dateObs: Type.Optional(Type.String({ description: 'The start of the exposure in UTC.' })),
  night: Type.Optional(Type.String({ description: 'The date on which its night began.' })),
  exposureTime: Type.Optional(Type.Number({ description: 'Seconds.' })),
  ra: Type.Optional(Type.Number({ description: 'Degrees.' })),
  dec: Type.Optional(Type.Number({ description: 'Degrees.' })),
  createdAt: Time,
  deletedAt: DeletedAt,
};

export const Frame = named('Frame', strict(FRAME));

export const FrameDetail = named(
  'FrameDetail',
  strict({ ...FRAME, warnings: Type.Array(Reason), summary: anyObject('Header values, shapes and pixel statistics.') }),
);

const CARD = { type: 'string', maxLength: 1000, pattern: PRINTABLE };
const degrees = (minimum: number, maximum: number, what: string) =>
  Type.Optional(Type.Number({ minimum, maximum, description: `The cone's ${what} in degrees.` }));

export const FRAME_FILTER = {
  kind: Type.Optional(Kind),
  instrument: Type.Optional(text('The instrument, exactly as frames give it.')),
  target: Type.Optional(text('Part of the target, in any letter case.')),
  name: Type.Optional(text('Part of the file name, in any letter case.')),
  sha256: Type.Optional(text('The hash of the bytes.')),
  from: Type.Optional(text('Observed at or after this UTC date or time, such as 2024-03-09T12:00:00.')),
  to: Type.Optional(text('Observed before this UTC date or time.')),
  night: Type.Optional(
    Type.String({
      pattern: '^\\d{4}-\\d\\d-\\d\\d$',
      description: 'the date on which the night began, such as 2024-03-09',
    }),
  ),
  ra: degrees(0, 360, 'right ascension (ICRS)'),
  dec: degrees(-90, 90, 'declination'),
  radius: degrees(0, 180, 'radius'),
  header: Type.Optional(
    Type.Unsafe<string | string[]>({
      ...CARD,
      type: ['array', 'string'],
      items: CARD,
      maxItems: 20,
      description: 'KEYWORD=value, such as ESO.DPR.CATG=SCIENCE. Of several, all must hold.',
    }),
  ),
};

export const FrameSearch = strict({ ...FRAME_FILTER, ...PAGING });
