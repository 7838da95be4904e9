import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readRetarder } from '../../../src/instruments/polarimeter.js';
import { loadPolarimetricStandards, loadZeroAngles } from '../../../src/recipes/eso/pmos/tables.js';
import { zeroAngleAt } from '../../../src/spectro/index.js';
import { hasShared, sharedPath } from '../../support/outside.js';
import { tableFile } from '../../support/polarimetry.js';

const input = (content: string | Uint8Array) => ({
  tag: 'TABLE',
  name: 'table.dat',
  sha256: '',
  read: async () => (typeof content === 'string' ? new TextEncoder().encode(content) : content),
});

describe('the table of zero angles', () => {
  it.each([
    ' 4.0e+03   -1.5\n 5.0e+03    2.25\n',
    '# The plate\r\nlambda,eps\r\n5000,2.25\r\n\r\n4000,-1.5\r\n',
    'Wavelength;Angle\n4000;-1,5\n5000;2,25\n',
    tableFile({ wave: [4000, 5000], angle: [-1.5, 2.25] }),
    tableFile({ eps_theta: [-1.5, 2.25], other: [0, 0], lambda: [4000, 5000] }),
  ])('is read as text or FITS: %#', async (content) => {
    expect(await loadZeroAngles(input(content))).toEqual({ wave: [4000, 5000], angle: [-1.5, 2.25] });
  });

  it.each([
    ['', /no rows/],
    ['4000 NaN\n5000 1\n6000 2\n', /Line 1/],
    ['4000 1\n5000\n', /Line 2/],
    ['400 1\n500 2\n', /no wavelength in Angstrom/],
    ['4000 1\n4000 2\n', /two wavelengths/],
    [tableFile({ a: [1], b: [2], c: [3] }), /no column lambda/],
  ])('is refused by name when it is wrong: %#', async (content, cause) => {
    await expect(loadZeroAngles(input(content))).rejects.toThrow(new RegExp(`table.dat.*${cause.source}`));
  });

  const real = ['data', 'eso', 'fors2_static', 'theta_fors2.txt'];
  it.skipIf(!hasShared(...real))('is read from the real file of FORS2', async () => {
    const table = await loadZeroAngles(input(readFileSync(sharedPath(...real))));
    expect(zeroAngleAt(table, 4625)).toBeCloseTo(3.5045, 4);
    expect(zeroAngleAt(table, 5900)).toBeCloseTo(0.48, 4);
    expect(zeroAngleAt(table, 10551)).toBeNaN();
  });
});

describe('the table of polarimetric standards', () => {
  it('is read as text or FITS, with gaps', async () => {
    const text = 'RA,DEC,P_V,P_V_ERR,ANGLE_V,P_R\n10,-20,5,0.1,170,\n30,40,,,,0\n';
    const fits = tableFile({
      RA: [10, 30],
      DEC: [-20, 40],
      P_V: [5, NaN],
      P_V_ERR: [0.1, NaN],
      ANGLE_V: [170, NaN],
      P_R: [NaN, 0],
    });
    for (const content of [text, fits]) {
      const stars = await loadPolarimetricStandards(input(content));
      expect(stars.map(({ ra, dec, bands }) => [ra, dec, bands])).toEqual([
        [10, -20, { V: { degree: 0.05, degreeError: 0.001, angle: 170, angleError: 0 } }],
        [30, 40, { R: { degree: 0, degreeError: 0, angle: 0, angleError: 0 } }],
      ]);
    }
  });

  it.each([
    ['P_V\n1\n', /RA and DEC/],
    ['RA,DEC\n1,2\n', /P_U/],
    ['RA,DEC,P_B\n1,2,3\n', /no ANGLE_B/],
  ])('is refused when it lacks a column: %#', async (content, cause) => {
    await expect(loadPolarimetricStandards(input(content))).rejects.toThrow(cause);
  });
});

describe('readRetarder', () => {
  it('takes the set angle, or the plate’s position less the prism’s', () => {
    expect(readRetarder({ 'ESO INS RETA2 ROT': 22.5, 'ESO INS RETA2 POSANG': 9 }, 'a')).toMatchObject({
      retarder: 'half-wave',
      angle: 22.5,
    });
    expect(readRetarder({ 'ESO INS RETA4 POSANG': 135, 'ESO INS WOLL POSANG': 90 }, 'a')).toMatchObject({
      retarder: 'quarter-wave',
      angle: 45,
    });
  });

  it('refuses a header with no plate, or with two and no word on which is in the beam', () => {
    const both = { 'ESO INS RETA2 ROT': 0, 'ESO INS RETA4 ROT': 45 };
    expect(() => readRetarder({}, 'a.fits')).toThrow(/a.fits has neither/);
    expect(() => readRetarder(both, 'a.fits')).toThrow(/both/);
    expect(readRetarder({ ...both, 'ESO INS OPTI4 NAME': 'RETA4' }, 'a.fits').angle).toBe(45);
  });
});
