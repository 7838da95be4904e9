import { LOCATE_RANGES, OFFSET_UNITS } from '../../spectro/wavelength/locate/index.js';
import type { Locator } from './locator.js';

export const SETTING_NAMES = [
  'degree',
  'lamps',
  'offset',
  'units',
  'radius',
  'thresh',
  'width',
  'sigma',
  'no_dups',
  'xcor',
] as const;
export type SettingName = (typeof SETTING_NAMES)[number];

export const NO_PREDICTION = 'There is no earlier solution to shift. Name three lines.';

/** A setting as a command takes it. */
export function settingText({ settings, carried, location }: Locator, name: SettingName): string {
  const value = name === 'xcor' ? carried.xcor : name === 'offset' ? location.offset : settings[name];
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number') return String(Number(value.toFixed(3)));
  return String(value ?? '') || 'auto';
}

/** The one word of these that begins with the text. */
function completed<Word extends string>(text: string, words: readonly Word[]): Word | undefined {
  const fitting = words.filter((word) => word.startsWith(text.toLowerCase()));
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** Gives what is wrong, if anything. */
function assign(locator: Locator, name: SettingName, text: string): string | undefined {
  if (name === 'no_dups' || name === 'xcor') {
    const answer = completed(text, ['yes', 'no']);
    if (!answer) return `${name} takes yes or no.`;
    if (name === 'xcor') locator.carried.xcor = answer === 'yes';
    else locator.set({ no_dups: answer === 'yes' });
  } else if (name === 'units') {
    const units = completed(text, OFFSET_UNITS);
    if (!units) return `units takes one of ${OFFSET_UNITS.join(', ')}.`;
    locator.setUnits(units);
  } else if (name === 'lamps') {
    const known = Object.keys(locator.arc.catalog);
    const words =
      text === 'auto'
        ? []
        : text
            .toLowerCase()
            .split(/[\s,]+/)
            .filter(Boolean);
    const lamps = known.filter((lamp) => words.includes(lamp.toLowerCase()));
    if (lamps.length < new Set(words).size) return `lamps takes auto or some of ${known.join(', ')}.`;
    locator.set({ lamps });
  } else if (text === 'auto' && (name === 'degree' || name === 'width')) locator.set({ [name]: undefined });
  else {
    const [value, { minimum, maximum }] = [Number(text), LOCATE_RANGES[name]];
    if (!(value >= minimum && value <= maximum) || (name === 'degree' && !Number.isInteger(value)))
      return `${name} takes a ${name === 'degree' ? 'whole ' : ''}number from ${minimum} to ${maximum}.`;
    if (name !== 'offset') locator.set({ [name]: value });
    else if (!locator.setZeroPoint(value)) return NO_PREDICTION;
  }
  return undefined;
}

/** Runs a colon command, whose name may be cut short, and gives its answer. */
export function runCommand(locator: Locator, line: string): string {
  const [word, ...values] = line.replace(/^\s*:/, '').trim().split(/\s+/);
  const name = completed(word, SETTING_NAMES);
  if (!name) return `"${word}" is no command. There are: ${SETTING_NAMES.join(', ')}.`;
  const problem = values.length > 0 ? assign(locator, name, values.join(' ')) : undefined;
  const { width } = locator.location;
  const measured = name === 'width' && !locator.settings.width && width ? ` (${width.toFixed(2)})` : '';
  return problem ?? `${name} = ${settingText(locator, name)}${measured}`;
}
