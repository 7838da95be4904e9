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
const USUAL_SWITCHES = { state: 'ESO INS LAMP# ST', name: 'ESO INS LAMP# NAME' };
const USUAL_FLAT_LAMPS = 'flat|halogen|quartz|tungsten|continuum|incand|^(w|qth)$';

function elementsOfWord(word: string): string[] {
  // "A" is the old symbol of argon, as in Hg-A.
  if (word === 'a') return ['Ar'];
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
function switchedOn(header: HeaderValues, { state, name }: typeof USUAL_SWITCHES): string[] {
  const [before, after = ''] = state.toUpperCase().split('#');
  return Object.keys(header)
    .filter(
      (key) => key.startsWith(before) && key.endsWith(after) && /^(on|true|t|1)$/i.test(textOf(header, key) ?? ''),
    )
    .flatMap((key) => textOf(header, name.replace('#', key.slice(before.length, key.length - after.length))) ?? []);
}

/** What the header says is lit: the elements of arc lamps, and the names of continuum lamps. */
export function readLamps(read: FactReader, profile: InstrumentProfile): { arc: string[]; flat: string[] } {
  const names = [
    ...read.all('lamps').map(({ text }) => text),
    ...switchedOn(read.header, profile.lampSwitches ?? USUAL_SWITCHES),
  ];
  const continuum = new RegExp(profile.flatLamps ?? USUAL_FLAT_LAMPS, 'i');
  return {
    arc: lampElements(names.filter((name) => !continuum.test(name)).join(' ')),
    flat: names.filter((name) => continuum.test(name)),
  };
}
