import type { Region } from '../../spectro/detector/layout.js';
import { type HeaderValues, numberOf } from '../header-values.js';
import { headerSection, intersection, regionOf, rising } from '../section.js';
import type { AmplifierRegions } from '../usual-regions.js';

const DATA = /^(?:DSEC|DATASEC|DATSEC|TSEC|TRIMSEC)_?(\d{1,2}|[A-D])$/;
const OVERSCAN = ['BSEC', 'BIASSEC', 'BIASEC', 'OSEC'];
const GAIN = ['GAIN', 'GTGAIN', 'EGAIN', 'CCDGAIN'];

export interface NumberedAmplifier extends AmplifierRegions {
  keyword: string;
  gain?: number;
}

/** Amplifiers that share an image and have keywords of their own, such as DSEC11 and BSEC11, or TRIM01 and BIAS01. */
export function numberedAmplifiers(header: HeaderValues, whole: Region): NumberedAmplifier[] {
  const regionAt = (keyword: string) => {
    const section = headerSection(header, keyword);
    const region = section && regionOf(rising(section), whole);
    return region && region.x1 <= whole.x1 && region.y1 <= whole.y1 ? region : undefined;
  };
  const found = new Map<string, NumberedAmplifier>();
  for (const keyword of Object.keys(header).sort()) {
    const suffix = (DATA.exec(keyword) ?? /^TRIM(\d\d)$/.exec(keyword))?.[1];
    const data = suffix && regionAt(keyword);
    if (!suffix || !data || found.has(suffix)) continue;
    const spellings = (stems: string[]) => stems.flatMap((stem) => [stem + suffix, `${stem}_${suffix}`]);
    const overscan = spellings([...OVERSCAN, 'BIAS'])
      .map(regionAt)
      .find(Boolean);
    const gain = spellings(GAIN)
      .map((name) => numberOf(header, name))
      .find((value) => value !== undefined && value > 0);
    found.set(suffix, { keyword, data, overscan, gain });
  }
  const amplifiers = [...found.values()];
  const overlap = amplifiers.some((a, k) => amplifiers.slice(0, k).some((b) => intersection(a.data, b.data)));
  return overlap ? [] : amplifiers;
}
