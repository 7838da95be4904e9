/** Metres: the mirror of the telescope that carries each instrument. */
const DIAMETERS: [RegExp, number][] = [
  [/efosc/i, 3.58],
  [/alfosc/i, 2.56],
  [/^(isis|acam)/i, 4.2],
  [/^osiris/i, 10.4],
  [/kast/i, 3.05],
  [/sprat|floyds/i, 2],
  [/^(fors|vimos|uves|xshooter)/i, 8.2],
  [/^gmos/i, 8.1],
  [/goodman|^ghts/i, 4.1],
  [/^lris/i, 10],
  [/deveny/i, 4.3],
  [/^dbsp/i, 5.08],
];

export function mirrorDiameterOf(instrument = ''): number | undefined {
  return DIAMETERS.find(([name]) => name.test(instrument))?.[1];
}
