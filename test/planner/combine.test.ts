import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { median } from '../../src/numeric/index.js';
import { createRegistry } from '../../src/recipes/registry.js';
import { frame, plan } from '../support/planning.js';
import { filesIn } from '../support/products.js';
import { reduce, simulated } from '../support/reduce.js';
import { readBack } from '../support/spectrum-files.js';

const exposure = (name: string, time: string, arcsec: number, cards = {}) =>
  frame(name, 'object', time, { OBJECT: 'NGC 1', ...cards }, { kind: 'science', ra: 150, dec: 2 + arcsec / 3600 });
const frames = [
  frame('arc', 'arc', '02T01:00', {}, { kind: 'arc' }),
  exposure('a1', '02T02:00', 0),
  exposure('b1', '02T02:05', 10, { OBJECT: 'ngc1' }),
  exposure('b2', '02T02:11', 10),
  exposure('a2', '02T02:16', 0),
  exposure('elsewhere', '02T03:00', 3600),
  exposure('other', '02T02:20', 0, { OBJECT: 'NGC 2' }),
];
const planned = (parameters = {}) => plan(frames, { registry: createRegistry(), parameters }).steps;

describe('combining in a reduction', () => {
  it('happens only on request', () => {
    expect(JSON.stringify(planned())).not.toMatch(/coadd|"NOD"/);
    expect(() => planned({ coadd: 'often' })).toThrow(/"coadd" must be true or false/);
  });

  it('gathers the exposures of one target', () => {
    expect(planned({ coadd: 'true', average: 'median' }).filter(({ recipe }) => recipe === 'coadd')).toMatchObject([
      {
        inputs: ['a1', 'b1', 'b2', 'a2'].map((name) => ({ tag: 'SPECTRUM', step: `extract-${name}` })),
        parameters: { match: 'position', average: 'median' },
      },
    ]);
  });

  it('pairs each nod with the nearest at another pointing', () => {
    const pairs = planned({ nod: true })
      .filter(({ recipe }) => recipe === 'extract')
      .map(({ inputs, warnings }) => {
        const nod: any = inputs.find(({ tag }) => tag === 'NOD');
        return frames.find(({ id }) => id === nod?.frame)?.name ?? warnings.at(-1)?.code;
      });
    expect(pairs).toEqual(['b1', 'a1', 'a2', 'b2', 'no-nod-partner', 'no-nod-partner']);
  });

  it('gives each star of a nodded pair the light of both exposures', () => {
    const exposures = [0, 14].map((nod, k) => ({
      name: `nod${k}.fits`,
      target: 'pair',
      ra: 150,
      dec: 2 + nod / 3600,
      sources: [
        { offset: -24 + nod, continuum: 2000 },
        { offset: 10 + nod, continuum: 6000 },
      ],
    }));
    const { out, spectra, report } = reduce(simulated({ exposures }).raw, {
      args: ['--set', 'coadd=true', '--set', 'nod=true'],
    });
    const coadds = filesIn(out, '.coadd.fits').map((path) => readBack({ bytes: readFileSync(path) }));
    expect([spectra.length, coadds.length]).toEqual([4, 2]);
    expect(report.spectra.every(({ frameId }: any) => frameId)).toBe(true);
    coadds.forEach(({ spectrum, header }, k) => {
      expect(median(spectrum.flux) / median(spectra[2 * k].flux)).toBeCloseTo(2, 1);
      expect(header.string('PROV1')).toBe(`nod0_s1_o${k + 1}.spec.fits`);
    });
  });
});
