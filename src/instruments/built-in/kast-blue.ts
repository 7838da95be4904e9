import type { InstrumentProfile } from '../profile.js';

const ROWS = '1:NAXIS2-ROVER';
/** The amplifiers meet in the middle of the chip, wherever the window starts. */
const MIDDLE = '(1024-CRVAL1U)/CDELT1U';

export const kastBlue: InstrumentProfile = {
  name: 'kast-blue',
  description: 'The blue arm of Kast on the Shane telescope, Lick Observatory',
  match: { VERSION: '^kastb' },
  instrument: 'Kast blue',
  site: { longitude: -121.6372, latitude: 37.3433, elevation: 1283 },
  keywords: {
    disperser: ['GRISM_N'],
    // The dichroic.
    setting: ['BSPLIT_N'],
    filter: ['BLFILT_N', 'UPFILT_N', 'LOFILT_N'],
    slitWidth: ['SLIT_N'],
    binningX: [{ keyword: 'CDELT1U', pattern: '\\d+' }],
    binningY: [{ keyword: 'CDELT2U', pattern: '\\d+' }],
    window: ['CRVAL1U', 'CRVAL2U'],
    readout: ['READ-SPD', 'GAIN'],
    // GAIN is the number of a controller setting.
    gain: [],
  },
  lampSwitches: { state: 'LAMPSTA#', name: 'LAMPNAM#' },
  flatLamps: '^(blue|red|sup_blue)$',
  defaultLamps: ['He', 'Hg', 'Cd'],
  dispersers: {
    '452/3306': { dispersion: 1.41 },
    '600/4310': { dispersion: 1.02 },
    '830/3460': { dispersion: 0.63 },
  },
  detector: {
    dispersionAxis: 'x',
    direction: 'rising',
    // Each amplifier's COVER overscan columns follow all the data. The first and the last column read low.
    amplifiers: [
      {
        when: { AMPSROW: '^2$' },
        data: `[1:${MIDDLE}, ${ROWS}]`,
        overscan: '[NAXIS1-2*COVER+2:NAXIS1-COVER, *]',
        gain: 1.2,
      },
      {
        when: { AMPSROW: '^2$' },
        data: `[${MIDDLE}+1:NAXIS1-2*COVER, ${ROWS}]`,
        overscan: '[NAXIS1-COVER+1:NAXIS1-1, *]',
        gain: 1.23,
      },
      {
        when: { AMPSROW: '^1$' },
        data: `[1:NAXIS1-COVER, ${ROWS}]`,
        overscan: '[NAXIS1-COVER+2:NAXIS1-1, *]',
        gain: 1.2,
      },
    ],
  },
};
