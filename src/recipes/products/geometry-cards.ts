import { Header } from '../../formats/index.js';
import { Refusal } from '../../spectro/verdict.js';
import type { RawFrame } from '../steps/raw-frame.js';

interface GeometryCard {
  key: string;
  meaning: string;
  valueOf(raw: RawFrame): string | boolean | undefined;
  /** It matters only to calibrations that saw light through the spectrograph. */
  optical?: boolean;
}

/** What a calibration must share with the frames that it is applied to. */
const CARDS: GeometryCard[] = [
  { key: 'BINNING', meaning: 'binning', valueOf: ({ facts }) => facts.binning.join('x') },
  {
    key: 'TRIMSIZE',
    meaning: 'trimmed and turned size',
    valueOf: ({ assembled }) => `${assembled.width}x${assembled.height}`,
  },
  { key: 'TRANSPOS', meaning: 'swap of raw x and y', valueOf: ({ assembled }) => assembled.orientation.transposed },
  {
    key: 'MIRRORED',
    meaning: 'reversal of x, after the swap',
    valueOf: ({ assembled }) => assembled.orientation.mirrored,
  },
  {
    key: 'OVERSCAN',
    meaning: 'removal of an overscan level',
    valueOf: ({ assembled }) => assembled.amplifiers[0].overscanLevel !== undefined,
  },
  { key: 'DISPERSR', meaning: 'disperser', valueOf: ({ facts }) => facts.disperser, optical: true },
  { key: 'SLITMASK', meaning: 'mask', valueOf: ({ facts }) => facts.mask, optical: true },
];

/** The cards that say how a product's pixels map back to the raw frame, and which set-up it is of. */
export function geometryCards(raw: RawFrame, { optical }: { optical: boolean }): Header {
  const header = new Header().set('INSTRUME', raw.facts.instrument).set('DATE-OBS', raw.facts.dateObs);
  for (const card of CARDS) if (optical || !card.optical) header.set(card.key, card.valueOf(raw), card.meaning);
  // Only a master bias depends on whether the overscan went first.
  if (optical) header.delete('OVERSCAN');
  header.set('TRIMX', raw.assembled.orientation.trimX, 'raw columns before the trimmed image');
  return header.set('TRIMY', raw.assembled.orientation.trimY, 'raw rows before the trimmed image');
}

/** Refuses a calibration that was made for another read-out or set-up than the frame's. */
export function checkFits(calibration: Header, raw: RawFrame, what = calibration.string('PRODTAG')): void {
  for (const { key, meaning, valueOf } of CARDS) {
    const [theirs, ours] = [calibration.get(key), valueOf(raw)];
    if (theirs === undefined || ours === undefined || theirs === ours) continue;
    if (key === 'OVERSCAN' && raw.facts.biasRemoved) continue;
    throw new Refusal(
      'calibration-mismatch',
      `The ${meaning} is ${ours} for ${raw.input.name} but ${String(theirs)} for ${what}. Use frames of one set-up.`,
    );
  }
}

/** Refuses frames that are to be combined but are of different set-ups, and returns the cards that they share. */
export function commonGeometry(frames: readonly RawFrame[], options: { optical: boolean }): Header {
  const header = geometryCards(frames[0], options);
  for (const frame of frames) checkFits(header, frame, frames[0].input.name);
  return header;
}
