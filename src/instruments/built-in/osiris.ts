import type { InstrumentProfile } from '../profile.js';

export const osiris: InstrumentProfile = {
  name: 'osiris',
  description: 'OSIRIS on the Gran Telescopio Canarias, La Palma',
  // Keck and SOAR have had instruments of the same name.
  match: { INSTRUME: '^OSIRIS', TELESCOP: 'GTC|GRANTECAN' },
  site: { longitude: -17.8919, latitude: 28.7567, elevation: 2267 },
  keywords: {
    disperser: ['GRISM'],
    filter: ['FILTER1', 'FILTER2', 'FILTER3', 'FILTER4'],
    slitWidth: ['SLITW', { keyword: 'MASKNAME', pattern: '^LongSlit([\\d.]+)' }],
    mask: [{ keyword: 'MASKNAME', pattern: '^(?!LongSlit|NOMASK).+' }],
  },
  kinds: [
    { kind: 'bias', when: { OBSMODE: 'Bias' } },
    { kind: 'dark', when: { OBSMODE: 'Dark' } },
    { kind: 'arc', when: { OBSMODE: 'CalibrationLamp' } },
    { kind: 'flat', when: { OBSMODE: 'SpectralFlat' } },
  ],
};
