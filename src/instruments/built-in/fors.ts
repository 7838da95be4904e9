import type { InstrumentProfile } from '../profile.js';

export const fors: InstrumentProfile = {
  name: 'fors',
  description: 'FORS1 and FORS2 on the VLT, Paranal',
  match: { INSTRUME: '^FORS[12]$' },
  chain: 'fors',
  site: { longitude: -70.4045, latitude: -24.6268, elevation: 2648 },
  keywords: {
    target: ['ESO OBS TARG NAME', 'OBJECT'],
    // Each long slit has its own place in the field, so it is a mask like any other.
    mask: [
      { keyword: 'ESO INS MASK ID', when: { 'ESO INS MODE': '^(MXU)?$' } },
      { keyword: 'ESO INS SLIT NAME', when: { 'ESO INS MODE': '^(LSS)?$' } },
    ],
    slitWidth: [
      { keyword: 'ESO INS SLIT WID', when: { 'ESO INS MODE': '^(LSS)?$' } },
      { keyword: 'ESO INS MOS10 WID', when: { 'ESO INS MODE': '^P?MOS$' } },
    ],
    setting: ['ESO INS COLL NAME'],
    // The header lists only the lamps that are lit.
    lamps: [1, 2, 3, 4, 5, 6, 7, 8, 9].map((lamp) => `ESO INS LAMP${lamp} NAME`),
    readout: ['ESO DET READ CLOCK'],
  },
  kinds: [
    {
      kind: 'science',
      when: { 'ESO DPR CATG': '^SCIENCE$', 'ESO DPR TECH': '^POLARIMETRY', 'ESO INS MODE': '^PMOS$' },
    },
  ],
  defaultLamps: ['He', 'Ne', 'Ar', 'Hg', 'Cd'],
  // No centre is given: a slit may lie anywhere in a field almost as long as the chip.
  dispersers: {
    GRIS_150I: { dispersion: 3.45 },
    GRIS_200I: { dispersion: 2.43 },
    GRIS_300I: { dispersion: 1.62 },
    GRIS_300V: { dispersion: 1.65 },
    GRIS_600B: { dispersion: 0.75 },
    GRIS_600I: { dispersion: 0.66 },
    GRIS_600R: { dispersion: 0.68 },
    GRIS_600RI: { dispersion: 0.83 },
    GRIS_600V: { dispersion: 0.74 },
    GRIS_600z: { dispersion: 0.81 },
    GRIS_1028z: { dispersion: 0.42 },
    GRIS_1200B: { dispersion: 0.36 },
    GRIS_1200R: { dispersion: 0.38 },
    GRIS_1400V: { dispersion: 0.31 },
  },
  detector: {
    dispersionAxis: 'x',
    direction: 'rising',
    pixelSize: 15,
    amplifiers: [
      {
        // The mosaics are read along y. Their prescan rows come before any charge that could trail into them.
        when: { 'ESO DET OUT1 PRSCY': '^[1-9]', 'ESO DET OUT1 PRSCX': '^0$', 'ESO DET OUT1 OVSCX': '^0$' },
        data: '[1:NAXIS1, ESO.DET.OUT1.PRSCY+1:NAXIS2-ESO.DET.OUT1.OVSCY]',
        overscan: '[*, 1:ESO.DET.OUT1.PRSCY]',
      },
    ],
  },
};
