import type { InstrumentProfile } from '../profile.js';

export const isis: InstrumentProfile = {
  name: 'isis',
  description: 'Either arm of ISIS on the William Herschel Telescope, La Palma',
  match: { INSTRUME: '^ISIS', TELESCOP: '^(WHT|$)' },
  site: { longitude: -17.8816, latitude: 28.7605, elevation: 2344 },
  keywords: {
    disperser: ['ISIGRAT'],
    setting: ['CENWAVE'],
    filter: ['ISIFILTA', 'ISIFILTB', 'ISIDICHR'],
    slitWidth: ['ISISLITW'],
    lamps: ['CAGLAMPS'],
    window: ['WINSEC1'],
    readout: ['CCDSPEED'],
  },
  detector: { dispersionAxis: 'y' },
};
