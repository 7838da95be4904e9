import type { Image } from '../../numeric/image.js';
import type { Table } from '../table.js';
import type { Header } from './header.js';
import type { Bitpix } from './required-cards.js';

/** From `start` up to, but without, `end`. */
export interface RowRange {
  start: number;
  end: number;
}

export interface HduBase {
  index: number;
  header: Header;
  /** EXTNAME. */
  name?: string;
  /** Whether the stored bytes agree with the CHECKSUM card; undefined without one. */
  verifyChecksum(): boolean | undefined;
}

export interface ImageContent {
  type: 'image';
  /** NAXIS1 first; empty if the HDU has no axes. */
  shape: number[];
  bitpix: Bitpix;
  /** ZCMPTYPE, if the image is stored in tiles. */
  compression?: string;
  /** Scaled pixels with BLANK as NaN. Axes past the second are stacked in y. They go `into` an array of their number, if given. */
  readImage(rows?: RowRange, into?: Float32Array): Image;
  /** The same without rounding to float32. */
  readValues(rows?: RowRange): Float64Array;
}

export interface TableContent {
  type: 'table';
  readTable(): Table;
}

export type ImageHdu = HduBase & ImageContent;
export type TableHdu = HduBase & TableContent;
/** Random groups, or an extension of a type that is neither image nor table. */
export type OtherHdu = HduBase & { type: 'other' };
export type Hdu = ImageHdu | TableHdu | OtherHdu;
