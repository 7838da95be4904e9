import type { TObject } from 'typebox';
import { Check } from 'typebox/schema';
import { numericColumn } from '../../formats/index.js';
import { Refusal } from '../../spectro/verdict.js';
import { describeValues, type ParameterSchema } from '../parameter-schema.js';
import type { RecipeContext } from '../recipe.js';
import { inputsTagged, type StepContext } from '../steps/inputs.js';
import { asFitsTable } from '../steps/user-table.js';
import type { NamedHeader } from './check-setup.js';
import { firstTable, withCalibration } from './read-product.js';

/** The one row of a grism or configuration table, by column name in lower case. Flags are 0 or 1. */
export type Configuration = ReadonlyMap<string, number>;

/** Empty if there is no such table. One of another grism than `frame`'s is refused. */
export async function loadConfiguration(context: StepContext, frame?: NamedHeader): Promise<Configuration> {
  const input = inputsTagged(context, 'GRISM_TABLE', 'CONFIG_TABLE').at(0);
  if (!input) return new Map();
  return withCalibration(
    asFitsTable(input, /^(dispersion|peakdetection|(start|end)wavelength|reference|wdegree|cdegree)$/i),
    context,
    { frame, scope: 'grism' },
    (hdus) => {
      const table = firstTable(hdus);
      if (table.rows !== 1) throw new Refusal('wrong-product', `A ${input.tag} has one row, not ${table.rows}.`);
      const entries = table.columns
        .filter(({ values }) => typeof values[0] !== 'string')
        .map(({ name }) => [name.toLowerCase(), numericColumn(table, name)[0]] as const);
      return new Map(entries.filter(([, value]) => Number.isFinite(value)));
    },
  );
}

/** The context with its numeric and true-or-false parameters settled: an explicit value, else the table's, else the default. */
export function configure<Parameters extends object>(
  context: RecipeContext<Parameters>,
  schema: TObject,
  configuration: Configuration,
): RecipeContext<Parameters> {
  const parameters = { ...context.parameters } as Record<string, unknown>;
  for (const [name, rule] of Object.entries(schema.properties as Record<string, ParameterSchema>)) {
    const stated = configuration.get(name.toLowerCase());
    if (stated === undefined || context.explicit.has(name)) continue;
    if (rule.type !== 'boolean' && rule.type !== 'number' && rule.type !== 'integer') continue;
    parameters[name] = rule.type === 'boolean' ? stated !== 0 : stated;
    if (Check(rule, parameters[name])) continue;
    throw new Refusal(
      'bad-configuration',
      `The table sets ${name} to ${stated}, but it must be ${describeValues(rule)}. Correct the table, or give the parameter.`,
    );
  }
  return { ...context, parameters: parameters as Parameters };
}
