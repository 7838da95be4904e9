import { Type, type Static } from 'typebox';
import {
  LOCATE_DEFAULTS,
  LOCATE_RANGES,
  OFFSET_UNITS,
  type LocateSettings,
} from '../../spectro/wavelength/locate/location.js';

const number = (description: string, limits: object) => Type.Number({ description, ...limits });

const SETTINGS = {
  lines: Type.Array(Type.String({ pattern: String.raw`^\d+(\.\d+)?:\d+(\.\d+)?$` }), {
    maxItems: 50,
    description:
      'Lines named by hand, each as PIXEL:ANGSTROM in air. One or two set the offset; three fix the scale with no earlier solution.',
  }),
  removed: Type.Array(Type.Number({ exclusiveMinimum: 0 }), {
    maxItems: 200,
    description: 'The wavelengths of lines to leave out of the fit.',
  }),
  degree: Type.Integer({ ...LOCATE_RANGES.degree, description: 'Of the polynomial. Unset: chosen by the data.' }),
  lamps: Type.Array(Type.String(), { description: 'Such as He,Ne,Ar. Unset: as the header or the profile says.' }),
  no_dups: Type.Boolean({ description: 'List one line for each observed feature, not all that lie near it.' }),
  offset: number('The zero point: observed minus predicted position, in units.', LOCATE_RANGES.offset),
  radius: number('Pixels to search around a predicted position.', LOCATE_RANGES.radius),
  sigma: number(
    'Pixels: of the lines of the artificial spectra, which the cross-correlation uses.',
    LOCATE_RANGES.sigma,
  ),
  thresh: number('The least height of a feature above its background.', LOCATE_RANGES.thresh),
  units: Type.Enum([...OFFSET_UNITS], { description: 'Of offset. A sample is the same as a pixel.' }),
  width: number('The full width at half maximum of a feature in pixels. Unset: measured.', LOCATE_RANGES.width),
  xcor: Type.Boolean({ description: 'Find the offset by cross-correlation. Unset: unless offset is given.' }),
};

const OPTIONAL = Type.Partial(Type.Object(SETTINGS)).properties;
const withDefault = <Name extends keyof typeof LOCATE_DEFAULTS>(name: Name): (typeof SETTINGS)[Name] => ({
  ...SETTINGS[name],
  default: LOCATE_DEFAULTS[name],
});

export const LocateParameters = Type.Object({
  ...OPTIONAL,
  no_dups: withDefault('no_dups'),
  radius: withDefault('radius'),
  sigma: withDefault('sigma'),
  thresh: withDefault('thresh'),
  units: withDefault('units'),
  slits: Type.Optional(
    Type.Array(Type.Object({ slit: Type.Integer(), ...OPTIONAL }, { additionalProperties: false }), {
      maxItems: 500,
      description: 'Settings for single slits, each with the ID as "slit". The plain lines are of the first slit.',
    }),
  ),
  inspect: Type.Boolean({ default: false, description: 'Locate nothing, and write only ARC_SPECTRA.' }),
});

/** The engine's settings for one slit. */
export function settingsOf(
  parameters: Static<typeof LocateParameters>,
  slit: number,
  isFirst: boolean,
): LocateSettings {
  const own = parameters.slits?.findLast((each) => each.slit === slit);
  const { lines = [], ...settings } = { ...parameters, lines: isFirst ? parameters.lines : [], ...own };
  const named = lines.map((text) => text.split(':').map(Number)).map(([pixel, wavelength]) => ({ pixel, wavelength }));
  return { ...settings, named };
}
