import type { InstrumentProfile } from '../profile.js';

/** A file holds one quadrant, whose number is part of these keywords. */
const ofQuadrant = (keyword: string) =>
  [1, 2, 3, 4].map((quadrant) => ({
    keyword: keyword.replace('#', `${quadrant}`),
    when: { 'ESO OCS CON QUAD': `^${quadrant}?$` },
  }));

export const vimos: InstrumentProfile = {
  name: 'vimos',
  description: 'VIMOS on the VLT, Paranal, with slit masks',
  match: { INSTRUME: '^VIMOS$' },
  chain: 'vimos',
  site: { longitude: -70.4045, latitude: -24.6268, elevation: 2648 },
  keywords: {
    target: ['ESO OBS TARG NAME', 'OBJECT'],
    disperser: ofQuadrant('ESO INS GRIS# NAME'),
    filter: ofQuadrant('ESO INS FILT# NAME'),
    mask: ofQuadrant('ESO INS MASK# ID'),
    window: ['ESO OCS CON QUAD', 'ESO DET CHIP1 ID', 'ESO DET WIN1 STRX', 'ESO DET WIN1 STRY'],
    readout: ['ESO DET READ CLOCK'],
  },
  kinds: [{ kind: 'unknown', when: { 'ESO DPR TECH': 'IFU' } }],
  defaultLamps: ['He', 'Ne', 'Ar'],
  lampSwitches: { state: 'ESO INS LAMP# STATE', name: 'ESO INS LAMP# NAME' },
  flatLamps: '^QTH',
  positionWavelength: 7635.106,
  // No centre is given: a slit may lie anywhere in a field half as long as the chip.
  dispersers: {
    LR_blue: { dispersion: 5.3 },
    LR_red: { dispersion: 7.2 },
    MR: { dispersion: 2.5 },
    HR_blue: { dispersion: 0.6 },
    HR_orange: { dispersion: 0.6 },
    HR_red: { dispersion: 0.6 },
  },
  detector: { dispersionAxis: 'y', direction: 'rising' },
};
