import type { Site } from './facts.js';

/** Names of the site and of its telescopes; degrees east and north; metres. Good to a few kilometres. */
// prettier-ignore
const OBSERVATORIES: readonly (readonly [names: string, longitude: number, latitude: number, elevation: number])[] = [
  ['la ?palma|roque|orm|wht|int|not|notsa|tng|gtc|grantecan|liverpool|mercator', -17.882, 28.758, 2350],
  ['teide|izana|iac80|tfn', -16.51, 28.3, 2390],
  ['paranal|vlt', -70.404, -24.627, 2635],
  ['la ?silla|ntt|eso 3p6|mpi 2 2', -70.734, -29.258, 2375],
  ['pachon|soar|gemini ?south|gemini s', -70.735, -30.239, 2730],
  ['tololo|ctio|blanco|lsc', -70.806, -30.169, 2210],
  ['campanas|magellan|baade|clay|du ?pont|swope', -70.692, -29.014, 2380],
  ['mauna ?kea|mko|keck|keck ?i+|wmko|subaru|cfht|gemini ?north|gemini n|uh88|irtf|ukirt', -155.472, 19.825, 4160],
  ['haleakala|ogg|ftn|faulkes telescope north', -156.257, 20.707, 3055],
  ['lick|hamilton|shane|nickel|kast[br]?', -121.637, 37.343, 1283],
  ['palomar|p200|p60|hale|dbsp', -116.865, 33.356, 1706],
  ['apache point|apo', -105.82, 32.78, 2788],
  ['kitt peak|kpno|mayall|wiyn|bok|mdm|hiltner|mcgraw', -111.606, 31.957, 2050],
  ['ldt|dct|discovery channel|lowell discovery|happy jack|deveny', -111.422, 34.744, 2360],
  ['lowell|anderson mesa|perkins', -111.536, 35.097, 2200],
  ['hopkins|mmt|mmto|flwo|whipple', -110.882, 31.685, 2500],
  ['mount graham|mgio|lbt|lbto|vatt', -109.889, 32.701, 3220],
  ['mcdonald|het|elp', -104.02, 30.676, 2050],
  ['san pedro martir|spm', -115.464, 31.044, 2800],
  ['dao|dominion astrophysical', -123.417, 48.52, 230],
  ['sutherland|saao|salt|cpt|spupnic', 20.811, -32.379, 1798],
  ['siding spring|sso|aat|aao|coj|fts|faulkes telescope south', 149.066, -31.273, 1150],
  ['mount john|mt john', 170.465, -43.986, 1029],
  ['calar alto|caha', -2.546, 37.224, 2168],
  ['haute provence|ohp', 5.713, 43.931, 650],
  ['asiago|ekar', 11.569, 45.849, 1366],
  ['loiano', 11.334, 44.259, 785],
  ['ondrejov', 14.781, 49.915, 528],
  ['rozhen', 24.739, 41.693, 1759],
  ['skinakas', 24.899, 35.212, 1750],
  ['bta|sao ras|zelenchuk', 41.44, 43.647, 2070],
  ['hanle|hct|iao', 78.964, 32.779, 4500],
  ['devasthal', 79.684, 29.361, 2450],
  ['xinglong|lamost', 117.577, 40.396, 900],
  ['lijiang|gaomeigu', 100.03, 26.695, 3200],
  ['okayama|seimei', 133.596, 34.577, 360],
  ['casleo|leoncito', -69.296, -31.799, 2550],
  ['pico dos dias|opd|lna', -45.583, -22.534, 1864],
];

const NAMED = OBSERVATORIES.map(([names, longitude, latitude, elevation]) => ({
  // In a description, such as "not known", NOT and INT are no telescopes.
  pattern: new RegExp(`(?<![a-z])(${names.replace(/\b(not|int)\b/g, '^$1$')})(?![a-z])`),
  site: { longitude, latitude, elevation },
}));

/** The site that a text such as "ESO-VLT-U1" or "Apache Point Observatory" names. */
export function observatoryNamed(text: string): Site | undefined {
  const words = text.toLowerCase().replace(/[^a-z0-9]+/g, ' ');
  return NAMED.find(({ pattern }) => pattern.test(words))?.site;
}

/** The listed site within about 20 km. */
export function observatoryAt({ longitude, latitude }: Site): Site | undefined {
  return NAMED.find(({ site }) => Math.hypot(site.longitude - longitude, site.latitude - latitude) < 0.2)?.site;
}
