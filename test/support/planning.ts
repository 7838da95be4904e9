import * as Type from 'typebox/type';
import { Header, writeFits } from '../../src/formats/index.js';
import type { FrameOverrides } from '../../src/instruments/facts.js';
import { summariseFrame } from '../../src/instruments/summary.js';
import type { NightFrame } from '../../src/planner/plan.js';
import { planNight, type PlanOptions } from '../../src/planner/plan-night.js';
import { defineRecipe, type Recipe } from '../../src/recipes/recipe.js';
import { createRegistry } from '../../src/recipes/registry.js';
import { sha256 } from '../../src/runner/output-folder.js';
import { builtInReferences } from '../../src/runner/reference-tables.js';

export type Cards = Record<string, string | number | boolean | undefined>;

const PLAIN = {
  INSTRUME: 'TEST',
  GAIN: 2,
  DISPAXIS: 1,
  GRISM: 'G1',
  SLIT: 1,
  EXPTIME: 10,
  SITELONG: -70,
  SITELAT: -30,
};

/** A tiny frame with a slope across it, or with no light at all. */
export function frameBytes(cards: Cards, { width = 40, height = 20, lit = true } = {}) {
  const data = Uint16Array.from({ length: width * height }, (_, i) => 1000 + (lit ? 10 * (i % width) : 0));
  return writeFits([{ header: Header.from({ ...PLAIN, ...cards }), image: { width, height, data } }]);
}

let serial = 0;

/** `time` is the day of March 2024 and the UTC, as in `01T23:58`. */
export function frame(
  name: string,
  type: string,
  time: string,
  cards: Cards = {},
  overrides?: FrameOverrides,
): NightFrame {
  const dated = { IMAGETYP: type, 'DATE-OBS': `2024-03-${time}:00`, OBJECT: name, ...cards };
  const bytes = frameBytes(dated, { lit: !cards.UNLIT });
  return {
    id: `id${serial++}`,
    name,
    sha256: sha256(bytes),
    summary: summariseFrame(bytes, builtInReferences()),
    overrides,
  };
}

/** Declares its inputs and lists them in its one product. */
export function listingRecipe(
  name: string,
  raw: string[],
  calibrations: string[],
  product: string,
  parameters = {},
): Recipe {
  return defineRecipe({
    name,
    version: 1,
    summary: `Make a ${product}.`,
    description: 'Lists its inputs.',
    keywords: ['listing'],
    inputs: [
      ...raw.map((tag) => ({
        tag,
        description: 'Raw.',
        role: 'raw' as const,
        required: true,
        group: 'raw',
        multiple: name !== 'extract',
      })),
      ...calibrations.map((tag) => ({
        tag,
        description: 'A master.',
        role: 'calibration' as const,
        required: tag === 'WAVE_SOLUTION',
      })),
    ],
    parameters: Type.Object(parameters),
    products: [{ tag: product, description: 'The list.' }],
    quality: {},
    example: `slitworks run ${name} a.sof --out out`,
    async run({ inputs, warnings, write }) {
      const judged = {
        verdict: warnings.length > 0 ? ('warning' as const) : ('good' as const),
        reasons: [...warnings],
        quality: {},
      };
      const lines = await Promise.all(
        inputs.map(async (input) => `${input.tag} ${sha256(await input.read()) === input.sha256}`),
      );
      const spectrum = name === 'extract' ? { frame: inputs[0].name, slit: 1, position: 5, snr: 3 } : undefined;
      const bytes = Buffer.from(lines.join('\n'));
      await write({
        ...judged,
        name: `${product.toLowerCase()}.txt`,
        tag: product,
        mediaType: 'text/plain',
        spectrum,
        bytes,
      });
      return { ...judged, refused: [] };
    },
  });
}

const kappa = Type.Number({ minimum: 1, maximum: 10, default: 3, description: 'Clipping limit.' });

export const LISTING_RECIPES = [
  listingRecipe('bias', ['BIAS'], [], 'MASTER_BIAS', { kappa }),
  listingRecipe('dark', ['DARK'], ['MASTER_BIAS'], 'MASTER_DARK'),
  listingRecipe('flat', ['FLAT'], ['MASTER_BIAS', 'MASTER_DARK'], 'MASTER_FLAT', { kappa }),
  listingRecipe('wavecal', ['ARC', 'SKY'], ['MASTER_BIAS', 'MASTER_FLAT'], 'WAVE_SOLUTION', {
    lamps: Type.Optional(Type.Array(Type.String())),
    degree: Type.Union([Type.Literal('auto'), Type.Integer({ minimum: 1 })], { default: 'auto' }),
    remembered: Type.Optional(Type.Object({})),
  }),
  listingRecipe(
    'extract',
    ['SCIENCE', 'STANDARD'],
    ['WAVE_SOLUTION', 'MASTER_BIAS', 'MASTER_DARK', 'MASTER_FLAT'],
    'SPECTRUM',
    {
      medium: Type.Enum(['air', 'vacuum'], { default: 'air' }),
      flexure: Type.Boolean({ default: true }),
    },
  ),
];

/** The later recipes of a chain are planned as they are. */
const OTHER_RECIPES = createRegistry()
  .list()
  .filter(({ name }) => !LISTING_RECIPES.some((recipe) => recipe.name === name));

export const plan = (frames: NightFrame[], options: Partial<PlanOptions> = {}) =>
  planNight(frames, {
    registry: createRegistry([...LISTING_RECIPES, ...OTHER_RECIPES]),
    references: builtInReferences(),
    ...options,
  });
