import { describe, expect, it } from 'vitest';
import { barycentricCorrection } from '../../src/spectro/barycentric.js';

// MJD, RA, Dec, longitude, latitude, elevation; then from astropy 5.2.1 SkyCoord.radial_velocity_correction (km/s)
// and Time.tdb + Time.light_travel_time. The third and fourth rows lie on either side of a leap second.
const ASTROPY = [
  [59600.2, 83.6, 22.0, -70.7317, -29.2567, 2375, -18.209083, 2459600.705366934],
  [57162.3, 184.2, 52.4, -121.6428, 37.3414, 1283, -19.617065, 2457162.801239596],
  [57752.9, 270, 66.56, -17.879, 28.762, 2363, -0.106896, 2457753.400788024],
  [57754.1, 10.7, 41.3, -17.879, 28.762, 2363, -24.453602, 2457754.60223006],
  [51544.5, 201.4, -43, 149.066, -31.277, 1164, 23.332559, 2451544.998592132],
  [46850.7, 83.87, -69.27, -155.47, 19.83, 4145, 0.828415, 2446851.200323821],
  [59300.45, 359.9, -0.5, 20.81, -32.38, 1798, 3.084443, 2459300.945038988],
];

describe('barycentricCorrection', () => {
  it.each(ASTROPY)('agrees with astropy at MJD %d', (mjd, ra, dec, longitude, latitude, elevation, velocity, bjd) => {
    const correction = barycentricCorrection({ mjd, ra, dec, site: { longitude, latitude, elevation } });
    expect(Math.abs(correction.velocity - velocity)).toBeLessThan(0.005);
    expect(Math.abs(correction.bjdTdb - bjd) * 86400).toBeLessThan(0.05);
  });

  it('refuses a time that is not a number', () => {
    const site = { longitude: 0, latitude: 0, elevation: 0 };
    expect(() => barycentricCorrection({ mjd: NaN, ra: 0, dec: 0, site })).toThrow(/finite/);
  });
});
