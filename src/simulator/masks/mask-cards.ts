import type { CardValue } from '../../formats/index.js';
import { USUAL_WIDTH } from './optics.js';
import type { CutSlit, MaskSetup } from './options.js';
import { arcsecPerMm } from './setup.js';

export type Cards = Record<string, CardValue | undefined>;

/** Where FORS parks a slitlet that is closed, in millimetres. */
const PARKED = 120;
const FIELD = { ra: 150.1, dec: -22.4 };

export const rounded = (value: number, digits = 5): number => Number(value.toFixed(digits));

export const prefixed = (prefix: string, cards: Cards): Cards =>
  Object.fromEntries(Object.entries(cards).map(([key, value]) => [`${prefix} ${key}`, value]));

/** A slit in millimetres, with x to the red and y up the slits, and on a sky with north up. */
function onMask(slit: CutSlit, setup: MaskSetup) {
  const [scaleX, scaleY] = setup.pixelsPerMm;
  const [x, y] = [slit.shift / scaleX, (slit.center - setup.axisRow) / scaleY];
  const degrees = arcsecPerMm(setup) / 3600;
  const east = setup.instrument === 'vimos' ? x : -x;
  return {
    x: rounded(x),
    y: rounded(y),
    length: rounded(slit.length / scaleY),
    width: rounded((slit.width ?? USUAL_WIDTH) / scaleX),
    ra: rounded(FIELD.ra + (east * degrees) / Math.cos((FIELD.dec * Math.PI) / 180), 6),
    dec: rounded(FIELD.dec + y * degrees, 6),
  };
}

function vimosCards(slits: CutSlit[], setup: MaskSetup): Cards {
  const list = (prefix: string, TYPE: string, members: CutSlit[]): Cards[] => [
    { [`${prefix} NO`]: members.length },
    ...members.map((slit, i) => {
      const { x, y, length, width, ra, dec } = onMask(slit, setup);
      const cards = { TYPE, ID: slit.id, 'OBJ RA': ra, 'OBJ DEC': dec, X: y, Y: x, DIMX: length, DIMY: width };
      return prefixed(`${prefix}${i + 1}`, cards);
    }),
  ];
  const [holes, others] = [true, false].map((wanted) => slits.filter(({ reference = false }) => reference === wanted));
  return Object.assign(
    { [`ESO INS MASK${setup.chip} ID`]: setup.maskId },
    ...list('ESO INS REF', 'SQUARE', holes),
    ...list('ESO INS SLIT', 'RECTANGLE', others),
  );
}

function mxuCards(slits: CutSlit[], setup: MaskSetup): Cards {
  const each = slits.map((slit) => {
    const { x, y, length, width, ra, dec } = onMask(slit, setup);
    const [WID, LEN] = [width, length].map((mm) => rounded(mm * arcsecPerMm(setup), 3));
    const shape = { POSANG: slit.angle ?? 0, WIDTH: width, SHAPE: 'STRAIGHT', XPOS: x, YPOS: -y };
    return {
      ...prefixed(`ESO INS MOS${100 + slit.id}`, { RA: ra, DEC: dec, WID, LEN, ...shape }),
      [`ESO INS TARG${100 + slit.id} NAME`]: slit.reference ? 'refslit' : `object${slit.id}`,
    };
  });
  return Object.assign(prefixed('ESO INS MASK', { NAME: 'M001Simulate', ID: `+${setup.maskId}` }), ...each);
}

function slitletCards(slits: CutSlit[], setup: MaskSetup): Cards {
  const each = Array.from({ length: 19 }, (_, i) => {
    const covered = setup.instrument === 'fors2-pmos' && i % 2 === 0;
    const slit = covered ? undefined : slits.find(({ id }) => id === i + 1);
    const { x, width, ra, dec } = slit ? onMask(slit, setup) : { x: PARKED, width: 0, ra: undefined, dec: undefined };
    return prefixed(`ESO INS MOS${i + 1}`, {
      POS: x,
      WIDTH: width,
      WID: rounded(width * arcsecPerMm(setup), 2),
      RA: ra,
      DEC: dec,
    });
  });
  return Object.assign({}, ...each);
}

function longSlitCards([slit]: CutSlit[], setup: MaskSetup): Cards {
  const { x, width } = onMask(slit, setup);
  const WID = rounded(width * arcsecPerMm(setup), 2);
  return prefixed('ESO INS SLIT', { NAME: 'lSlit1_0arcsec', POS: x, WID, WIDTH: width });
}

const WRITERS = {
  vimos: vimosCards,
  'fors2-mxu': mxuCards,
  'fors2-mos': slitletCards,
  'fors2-pmos': slitletCards,
  'fors2-lss': longSlitCards,
};

export const maskCards = (slits: CutSlit[], setup: MaskSetup): Cards => WRITERS[setup.instrument](slits, setup);
