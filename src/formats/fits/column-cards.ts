import type { Column } from '../table.js';
import type { Header } from './header.js';
import { optionalNumber } from './required-cards.js';
import type { Scaling } from './scaling.js';

/** What the cards of either kind of table say about the column numbered `n`, from 1. */
export function columnLabels(header: Header, n: number): Omit<Column, 'values'> {
  const text = (key: string) => String(header.get(key + n) ?? '').trim();
  const optional = { unit: text('TUNIT'), format: text('TFMT') || text('TDISP'), description: text('TCOMM') };
  return {
    name: text('TTYPE') || `COL${n}`,
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value)),
  };
}

export function columnScaling(header: Header, n: number): Scaling {
  return { scale: optionalNumber(header, `TSCAL${n}`) ?? 1, zero: optionalNumber(header, `TZERO${n}`) ?? 0 };
}
