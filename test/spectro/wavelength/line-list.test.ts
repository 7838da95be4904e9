import { describe, expect, it } from 'vitest';
import { builtInReferences } from '../../../src/runner/reference-tables.js';
import { airToVacuum, vacuumToAir } from '../../../src/spectro/wavelength/medium.js';

describe('air and vacuum', () => {
  it.each([
    [3933.663, 3934.777],
    [5889.951, 5891.583],
    [8542.091, 8544.438],
  ])('agree with the published pair %f, %f', (air, vacuum) => {
    expect(airToVacuum(air)).toBeCloseTo(vacuum, 2);
    expect(vacuumToAir(airToVacuum(air))).toBeCloseTo(air, 7);
  });
});

describe('the built-in line lists', () => {
  const catalog = builtInReferences().lines();

  it.each(
    Object.entries({
      He: 5015.678,
      Ne: 6402.248,
      Ar: 7635.106,
      Kr: 7601.546,
      Xe: 8231.634,
      Hg: 5460.75,
      Cd: 5085.822,
      Zn: 4810.528,
      Cu: 3247.54,
      Fe: 3745.561,
      Th: 4019.129,
      sky: 5577.339,
    }),
  )('has a strong %s line at its wavelength in air, %f', (lamp, wavelength) => {
    const lines = catalog[lamp];
    expect(lines.find((line) => Math.abs(line.wavelength - wavelength) < 0.01)!.strength).toBeGreaterThanOrEqual(50);
    expect(lines.every((line, i) => line.strength > 0 && line.wavelength >= (lines[i - 1]?.wavelength ?? 3000))).toBe(
      true,
    );
  });
});
