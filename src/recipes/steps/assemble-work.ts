import { readFits, type ImageHdu } from '../../formats/index.js';
import { defineWork } from '../../kernels/index.js';
import { assembleFrame } from '../../spectro/detector/assemble.js';
import type { DetectorLayout } from '../../spectro/detector/layout.js';
import { readBriefly } from './read-briefly.js';

/** The pixels of a raw file, in shared memory. */
export const ASSEMBLE_FRAME = defineWork(
  'assemble-frame',
  ({ bytes, layout }: { bytes: Uint8Array; layout: DetectorLayout }) => {
    const hdus = readFits(bytes);
    return assembleFrame((hdu) => readBriefly(hdus[hdu] as ImageHdu), layout, SharedArrayBuffer);
  },
);
