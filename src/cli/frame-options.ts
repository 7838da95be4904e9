import type { OptionDeclaration } from './command.js';

export interface FrameOptions {
  instrument?: string;
  fact: string[];
  facts?: string;
}

/** How `reduce` and `run` are told what the headers do not say. */
export const FRAME_OPTIONS: readonly OptionDeclaration[] = [
  {
    flags: '--instrument <NAME|FILE>',
    description:
      'A built-in profile or a plugin’s, your own as a YAML or JSON file, or "generic" to work the detector out from the frames. ' +
      'Without it, each frame gets the profile that matches its header.',
  },
  {
    flags: '--fact <FRAME:NAME=VALUE>',
    repeatable: true,
    description:
      'State a fact of the frames whose name or path matches FRAME, in which * and ? are wildcards. ' +
      'It beats the header: kind=arc, lamps=He,Ne, gain=1.2, airmass=1.4 and others.',
  },
  {
    flags: '--facts <FILE>',
    description: 'The same from a table with a column "frame", or from YAML or JSON that maps each FRAME to its facts.',
  },
];
