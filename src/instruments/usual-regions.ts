import type { Region } from '../spectro/detector/layout.js';
import { type HeaderValues, numberOf } from './header-values.js';
import { headerSection, intersection, regionOf, rising } from './section.js';

export interface AmplifierRegions {
  data: Region;
  overscan?: Region;
}

function keywordRegion(header: HeaderValues, keyword: string, whole: Region): Region | undefined {
  const section = headerSection(header, keyword);
  return section && regionOf(rising(section), whole);
}

/** The larger part of the image on one side of a strip. */
function besideStrip(strip: Region, whole: Region): Region {
  if (strip.x1 - strip.x0 < strip.y1 - strip.y0) {
    return strip.x0 > whole.x1 - strip.x1 ? { ...whole, x1: strip.x0 } : { ...whole, x0: strip.x1 };
  }
  return strip.y0 > whole.y1 - strip.y1 ? { ...whole, y1: strip.y0 } : { ...whole, y0: strip.y1 };
}

function fromSections(header: HeaderValues, whole: Region, doubt: (text: string) => void): AmplifierRegions {
  const inImage = (keyword: string) => {
    const region = keywordRegion(header, keyword, whole);
    if (!region || (region.x1 <= whole.x1 && region.y1 <= whole.y1)) return region;
    // It was written for another window or binning, so none of its limits can be trusted.
    doubt(`${keyword} reaches beyond the image and was ignored.`);
    return undefined;
  };
  const [overscan, exposed, kept] = ['BIASSEC', 'DATASEC', 'TRIMSEC'].map(inImage);
  const data = intersection(exposed ?? whole, kept ?? whole) ?? whole;
  if (!overscan || !intersection(data, overscan)) return { data, overscan };
  const trimmed = intersection(data, besideStrip(overscan, whole));
  if (trimmed) return { data: trimmed, overscan };
  doubt('BIASSEC covers the exposed pixels and was ignored.');
  return { data };
}

/** ESO gives the sizes of prescan and overscan for one output, which is read from the first pixel on. */
function fromEsoOutput(header: HeaderValues, whole: Region): AmplifierRegions | undefined {
  const sizes = ['PRSCX', 'OVSCX', 'PRSCY', 'OVSCY'].map((name) => numberOf(header, `ESO DET OUT1 ${name}`));
  if (sizes.every((size) => size === undefined)) return undefined;
  const [left, right, below, above] = sizes.map((size) => Math.max(0, size ?? 0));
  const data = intersection({ x0: left, x1: whole.x1 - right, y0: below, y1: whole.y1 - above }, whole);
  if (!data) return undefined;
  const strips = [
    { ...data, x0: data.x1, x1: whole.x1 },
    { ...data, x0: 0, x1: data.x0 },
    { ...data, y0: data.y1, y1: whole.y1 },
    { ...data, y0: 0, y1: data.y0 },
  ];
  return { data, overscan: strips.find((strip) => intersection(strip, whole)) };
}

/** The exposed pixels and the overscan of an image with one amplifier, by ESO's or IRAF's keywords. */
export function usualRegions(header: HeaderValues, whole: Region, doubt: (text: string) => void): AmplifierRegions {
  return fromEsoOutput(header, whole) ?? fromSections(header, whole, doubt);
}
