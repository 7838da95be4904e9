/** The first entries run from black to white. */
export const GREYS = 64;
export const WHITE = GREYS - 1;

const TINTS = {
  data: 0x1b4f9c,
  faint: 0xa9c3e8,
  error: 0xd9730d,
  masked: 0xfbdcdc,
  rejected: 0xc62828,
  trace: 0x00d08a,
  edge: 0x35a7ff,
};

export const INK = {
  paper: WHITE,
  grid: 58,
  zero: 46,
  axis: 30,
  ...(Object.fromEntries(Object.keys(TINTS).map((name, k) => [name, GREYS + k])) as typeof TINTS),
};

export const PALETTE = Uint8Array.from(
  [
    ...Array.from({ length: GREYS }, (_, k) => Math.round((255 * k) / WHITE) * 0x010101),
    ...Object.values(TINTS),
  ].flatMap((rgb) => [rgb >> 16, rgb >> 8, rgb]),
);
