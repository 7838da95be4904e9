import type { InstrumentProfile } from '../profile.js';

export const efosc2: InstrumentProfile = {
  name: 'efosc2',
  description: 'EFOSC2 on the NTT, La Silla',
  match: { INSTRUME: '^EFOSC2?$' },
  site: { longitude: -70.7345, latitude: -29.2584, elevation: 2377 },
  keywords: {
    slitWidth: [{ keyword: 'ESO INS SLIT1 NAME', pattern: '^slit#([\\d.]+)' }],
    // An offset slit, such as slit#1.0_red, moves the spectrum along the chip.
    setting: [{ keyword: 'ESO INS SLIT1 NAME', pattern: '^slit#[\\d.]+_(.+)' }],
    mask: [{ keyword: 'ESO INS SLIT1 NAME', pattern: '^(?!slit#).+' }],
    // DET OUT1 RON is a nominal figure, a third below what pairs of biases give.
    readNoise: [],
  },
  defaultLamps: ['He', 'Ar'],
  dispersers: {
    'Gr#1': { dispersion: 6.66 },
    'Gr#2': { dispersion: 6.6 },
    'Gr#3': { dispersion: 1.5, center: 4500 },
    'Gr#4': { dispersion: 1.68, center: 5800 },
    'Gr#5': { dispersion: 2.06, center: 7270 },
    'Gr#6': { dispersion: 2.06, center: 5960 },
    'Gr#7': { dispersion: 0.96, center: 4250 },
    'Gr#8': { dispersion: 0.99, center: 5340 },
    'Gr#11': { dispersion: 2.04, center: 5450 },
    'Gr#13': { dispersion: 2.77, center: 6500 },
    'Gr#14': { dispersion: 0.97, center: 4090 },
    'Gr#16': { dispersion: 2.12, center: 8170 },
    'Gr#17': { dispersion: 0.92, center: 7830 },
    'Gr#18': { dispersion: 1.0, center: 5730 },
    'Gr#19': { dispersion: 0.34, center: 4780 },
    'Gr#20': { dispersion: 0.55, center: 6600 },
  },
  detector: {
    dispersionAxis: 'y',
    direction: 'rising',
    length: 2048,
    amplifiers: [
      {
        // The prescan columns come last. In bright frames charge trails into them, and into the first overscan rows.
        data: '[1:NAXIS1-ESO.DET.OUT1.PRSCX-ESO.DET.OUT1.OVSCX, 1:NAXIS2-ESO.DET.OUT1.OVSCY]',
        overscan: '[*, NAXIS2-ESO.DET.OUT1.OVSCY/2+1:NAXIS2]',
      },
    ],
  },
};
