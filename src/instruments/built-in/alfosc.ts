import type { InstrumentProfile } from '../profile.js';

export const alfosc: InstrumentProfile = {
  name: 'alfosc',
  description: 'ALFOSC on the Nordic Optical Telescope, La Palma',
  match: { INSTRUME: '^ALFOSC' },
  site: { longitude: -17.8851, latitude: 28.7573, elevation: 2465 },
  keywords: {
    disperser: ['ALGRNM'],
    // An offset slit moves the spectrum along the chip, and a vertical one turns it.
    setting: [{ keyword: 'ALAPRTNM', pattern: 'vert|off.*' }],
    filter: ['ALFLTNM', 'FAFLTNM', 'FBFLTNM'],
    slitWidth: ['ALAPRTNM'],
    window: ['DETWIN1'],
    readout: ['AMPLMODE', 'FPIX'],
  },
  lampSwitches: { state: 'CLAMP#', name: 'CLAMPNM#' },
};
