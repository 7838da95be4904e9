import * as Type from 'typebox/type';
import { FRAME_KINDS } from './facts.js';
import { type FactName, USUAL_KEYWORDS } from './keywords.js';

const closed = { additionalProperties: false };
const Text = Type.String({ minLength: 1, maxLength: 200 });
const Positive = Type.Number({ exclusiveMinimum: 0 });
const Pattern = Type.String({ maxLength: 200, format: 'regex' });
const Condition = Type.Record(Type.String(), Pattern, { maxProperties: 32 });
const Source = Type.Object({ keyword: Text, pattern: Type.Optional(Pattern), when: Type.Optional(Condition) }, closed);
const Sources = Type.Array(Type.Union([Text, Source]), { maxItems: 32 });
const Lamps = Type.Array(Type.String({ pattern: '^[A-Z][a-z]?$' }), { maxItems: 16 });

const Site = Type.Object(
  {
    longitude: Type.Number({ minimum: -180, maximum: 360 }),
    latitude: Type.Number({ minimum: -90, maximum: 90 }),
    elevation: Type.Number({ minimum: -500, maximum: 9000 }),
  },
  closed,
);

/** A keyword that holds a FITS section, or a section whose limits may be arithmetic on keywords. */
const Section = Text;

const Pixel = Type.Integer({ minimum: 1, maximum: 32768 });

const Amplifier = Type.Object(
  {
    when: Type.Optional(Condition),
    hdu: Type.Optional(Type.Integer({ minimum: 0 })),
    data: Type.Optional(Section),
    overscan: Type.Optional(Section),
    /** The pixel of the assembled image, counted from 1, at which `data` starts. */
    place: Type.Optional(
      Type.Object(
        { x: Pixel, y: Pixel, flipX: Type.Optional(Type.Boolean()), flipY: Type.Optional(Type.Boolean()) },
        closed,
      ),
    ),
    gain: Type.Optional(Positive),
    readNoise: Type.Optional(Positive),
  },
  closed,
);

const Detector = Type.Object(
  {
    dispersionAxis: Type.Enum(['x', 'y']),
    direction: Type.Enum(['rising', 'falling']),
    /** Unbinned pixels along the dispersion when the whole chip is read. */
    length: Type.Integer({ minimum: 2 }),
    /** Micrometres: the pixel for which the dispersions are given. */
    pixelSize: Positive,
    saturation: Positive,
    nonlinear: Positive,
    amplifiers: Type.Array(Amplifier, { maxItems: 64 }),
    badRegions: Type.Array(Section, { maxItems: 1000 }),
  },
  closed,
);

/** What differs from `detector` for the frames that meet a condition. */
const Readout = Type.Object(
  {
    when: Condition,
    biasRemoved: Type.Optional(Type.Boolean()),
    ...Type.Partial(Detector).properties,
    /** Each becomes a warning on these frames. */
    cautions: Type.Optional(Type.Array(Type.String({ maxLength: 600 }), { maxItems: 8 })),
  },
  closed,
);

const keywordLists = Object.fromEntries(Object.keys(USUAL_KEYWORDS).map((fact) => [fact, Sources]));

/** Only what is peculiar to an instrument: see docs/instruments.md. */
export const InstrumentProfileSchema = Type.Object(
  {
    format: Type.Optional(Type.Literal(1)),
    name: Type.String({ pattern: '^[\\w.+-]{1,64}$' }),
    description: Type.Optional(Text),
    match: Type.Optional(Condition),
    chain: Type.Optional(Text),
    instrument: Type.Optional(Text),
    site: Type.Optional(Site),
    slitWidth: Type.Optional(Positive),
    keywords: Type.Optional(Type.Partial(Type.Object(keywordLists as Record<FactName, typeof Sources>), closed)),
    kinds: Type.Optional(
      Type.Array(Type.Object({ kind: Type.Enum(FRAME_KINDS), when: Condition }, closed), { maxItems: 64 }),
    ),
    defaultLamps: Type.Optional(Lamps),
    lampSwitches: Type.Optional(Type.Object({ state: Text, name: Text }, closed)),
    flatLamps: Type.Optional(Pattern),
    biasRemoved: Type.Optional(Condition),
    /** Angstrom: where an object's position is quoted, if its spectrum reaches there. */
    positionWavelength: Type.Optional(Positive),
    dispersers: Type.Optional(
      Type.Record(Type.String(), Type.Object({ dispersion: Positive, center: Type.Optional(Positive) }, closed)),
    ),
    detector: Type.Optional(Type.Partial(Detector, closed)),
    readouts: Type.Optional(Type.Array(Readout, { maxItems: 64 })),
  },
  closed,
);

export type InstrumentProfile = Type.Static<typeof InstrumentProfileSchema>;
export type ReadoutProfile = Type.Static<typeof Readout>;
export type AmplifierProfile = Type.Static<typeof Amplifier>;

const PlainSection = Type.String({ pattern: '^\\[ *(\\*|\\d+:\\d+) *, *(\\*|\\d+:\\d+) *\\]$' });
const Binning = Type.Integer({ minimum: 1, maximum: 64 });

/** What a user may state about one frame: `FrameOverrides` as a schema. */
export const FrameOverridesSchema = Type.Partial(
  Type.Object({
    kind: Type.Enum(FRAME_KINDS),
    instrument: Text,
    target: Text,
    dateObs: Type.String({ pattern: '^\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z?$' }),
    mjd: Type.Number({ minimum: 15020, maximum: 88069 }),
    exposureTime: Type.Number({ minimum: 0 }),
    airmass: Type.Number({ minimum: 1, maximum: 40 }),
    ra: Type.Number({ minimum: 0, maximum: 360 }),
    dec: Type.Number({ minimum: -90, maximum: 90 }),
    site: Site,
    disperser: Text,
    setting: Text,
    filter: Text,
    mask: Text,
    window: Text,
    readout: Text,
    slitWidth: Positive,
    binning: Type.Array(Binning, { minItems: 2, maxItems: 2 }),
    lamps: Lamps,
    dispersion: Positive,
    centralWavelength: Positive,
    biasRemoved: Type.Boolean(),
    gain: Positive,
    readNoise: Positive,
    saturation: Positive,
    dispersionAxis: Type.Enum(['x', 'y']),
    dataSection: PlainSection,
    overscanSection: PlainSection,
  }),
  closed,
);
