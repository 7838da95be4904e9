import type { InstrumentProfile } from '../profile.js';

export const sprat: InstrumentProfile = {
  name: 'sprat',
  description: 'SPRAT on the Liverpool Telescope, La Palma',
  match: { INSTRUME: '^SPRAT$' },
  site: { longitude: -17.8792, latitude: 28.7624, elevation: 2363 },
  slitWidth: 1.8,
  keywords: {
    disperser: ['GRATID'],
    setting: ['GRATSET'],
    // The header has no elevation, so the site above serves.
    longitude: [],
  },
  kinds: [
    { kind: 'image', when: { GRATPOS: '^OUT$', OBSTYPE: '^(?!BIAS|DARK)' } },
    { kind: 'image', when: { SLITPOS: '^OUT$', OBSTYPE: '^(?!BIAS|DARK)' } },
  ],
  lampSwitches: { state: 'LAMP#SET', name: 'LAMP#TYP' },
  defaultLamps: ['Xe'],
  // The observatory's level 1 pipeline leaves this flag.
  biasRemoved: { L1STATOV: '^1$' },
  dispersers: { Wasatch600: { dispersion: 4.7 } },
  detector: {
    dispersionAxis: 'x',
    direction: 'rising',
    amplifiers: [
      // There is no overscan, but the slit ends short of the first rows of the whole chip.
      { when: { CCDWMODE: '^(?!true)' }, data: '[*, 24/CCDYBIN+1:NAXIS2]', overscan: '[*, 1:24/CCDYBIN]' },
    ],
  },
};
