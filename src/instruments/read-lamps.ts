import { type HeaderValues, textOf } from './header-values.js';
import type { FactReader } from './keywords.js';
import type { InstrumentProfile } from './profile.js';

// prettier-ignore
const ELEMENTS = {
  He: 'helium', Ne: 'neon', Ar: 'argon', Kr: 'krypton', Xe: 'xenon', Hg: 'mercury',
  Cd: 'cadmium', Zn: 'zinc', Cu: 'copper', Fe: 'iron', Th: 'thorium',
};
const SYMBOLS = Object.keys(ELEMENTS);
const RUN_OF_SYMBOLS = new RegExp(`^(${SYMBOLS.join('|')})+$`, 'i');
const USUAL_SWITCHES = [
  { state: 'ESO INS LAMP# ST', name: 'ESO INS LAMP# NAME' },
  { state: 'LAMPSTA#', name: 'LAMPNAM#' },
  { state: 'LAMP#SET', name: 'LAMP#TYP' },
  { state: 'CLAMP#', name: 'CLAMPNM#' },
];
const ON = /^(on|true|t|1|yes)$/i;
/** What the digits of LAMPS = '0001100' stand for at Palomar's Double Spectrograph. */
const LAMP_DIGITS = ['deuterium continuum', 'FeAr', 'Hg', 'Ar', 'Ne', 'He', 'incandescent'];
const USUAL_FLAT_LAMPS = 'flat|halogen|quartz|tungsten|continuum|incand|^(w|qth|qh|qua|qtz|bul|dom)$';

function elementsOfWord(word: string): string[] {
  // "A" is the old symbol of argon, as in Hg-A.
  if (word === 'a') return ['Ar'];
  if (word === 'hga') return ['Hg', 'Ar'];
  const pairs: string[] = RUN_OF_SYMBOLS.test(word) ? (word.match(/../g) ?? []) : [];
  return Object.entries(ELEMENTS)
    .filter(([symbol, name]) => word === name || pairs.includes(symbol.toLowerCase()))
    .map(([symbol]) => symbol);
}

/** The chemical symbols in a name such as "CuNe+CuAr", "Hg-Cd" or "Dim_Neon". */
export function lampElements(name: string): string[] {
  const words = name.toLowerCase().split(/[^a-z]+/);
  const found = words.filter((word, i) => word !== 'a' || words[i - 1] === 'hg').flatMap(elementsOfWord);
  return SYMBOLS.filter((symbol) => found.includes(symbol));
}

/** The names of the lamps whose switch is on. `#` in the two keywords stands for the lamp's number or letter. */
function switchedOn(header: HeaderValues, { state, name }: (typeof USUAL_SWITCHES)[0]): string[] {
  const [before, after = ''] = state.toUpperCase().split('#');
  return Object.keys(header)
    .filter((key) => key.startsWith(before) && key.endsWith(after) && ON.test(textOf(header, key) ?? ''))
    .flatMap((key) => textOf(header, name.replace('#', key.slice(before.length, key.length - after.length))) ?? []);
}

/** Lamps that have a keyword each, such as NEON = 'on' and LAMP_AR = 'TRUE'. */
function lampKeywordsOn(header: HeaderValues): string[] {
  const names: string[] = [...Object.values(ELEMENTS), 'halogen', 'quartz', 'feargon'];
  return Object.keys(header).flatMap((key) => {
    const name = /^(?:LAMP|LMP)[_-]?([A-Z]+)$/.exec(key)?.[1] ?? names.find((known) => known === key.toLowerCase());
    return name && ON.test(textOf(header, key) ?? '') ? [name.replace('feargon', 'FeAr')] : [];
  });
}

/** Whether a target's name is that of a lamp: "HeNeAr" and "Ne arc", but not "He 2-10". */
export function isLampName(name: string): boolean {
  const [first, second = ''] = name.toLowerCase().split(/[^a-z0-9]+/);
  const elements = elementsOfWord(first).length;
  return elements > 1 || (elements === 1 && (/^(arc|lamp|comp|$)/.test(second) || elementsOfWord(second).length > 0));
}

/** The elements in a target such as "CuAr" or "Arc Hg+Ne". */
export function lampsInTarget(read: FactReader): string[] {
  const name = read.text('target') ?? '';
  const lamps = name.replace(/^(arcs?|comp|comparison|lamp)[\W_]+/i, '');
  return isLampName(lamps) ? lampElements(lamps) : [];
}

const spelledOut = (text: string) => (/^[01]{7}$/.test(text) ? LAMP_DIGITS.filter((_, i) => text[i] === '1') : text);

/** What the header says is lit: the elements of arc lamps, and the names of continuum lamps. */
export function readLamps(read: FactReader, profile: InstrumentProfile): { arc: string[]; flat: string[] } {
  const names = [
    ...read.all('lamps').flatMap(({ text }) => spelledOut(text)),
    ...(profile.lampSwitches
      ? switchedOn(read.header, profile.lampSwitches)
      : [...USUAL_SWITCHES.flatMap((pair) => switchedOn(read.header, pair)), ...lampKeywordsOn(read.header)]),
  ];
  const continuum = new RegExp(profile.flatLamps ?? USUAL_FLAT_LAMPS, 'i');
  return {
    arc: lampElements(names.filter((name) => !continuum.test(name)).join(' ')),
    flat: names.filter((name) => continuum.test(name)),
  };
}
