import { describe, expect, it } from 'vitest';
import { readFits, tableOf, writeFits } from '../../../src/formats/index.js';
import { median, standardDeviation } from '../../../src/numeric/index.js';
import { VIMOS } from '../../../src/recipes/eso/dialect.js';
import { loadEsoBias } from '../../../src/recipes/eso/read-masters.js';
import { loadRawFrame } from '../../../src/recipes/steps/raw-frame.js';
import { simulateMaskNight } from '../../../src/simulator/masks/simulate-mask-night.js';
import { headerOf, imageOf, inputsOf, run, type TaggedFile } from './calibration-runs.js';

function biasesOf(instrument: 'vimos' | 'fors2-mxu', chip = 1): TaggedFile[] {
  const calibrations = { biases: 5, flats: 0, arcs: 0 };
  const detector = { length: 400, biasDrift: 0, biasStructure: 0 };
  const { frames } = simulateMaskNight({ instrument, chip, slits: 2, detector, calibrations, exposures: [] });
  return frames.filter(({ kind }) => kind === 'bias').map(({ bytes }) => ({ tag: 'BIAS', bytes }));
}

/** Adds to raw pixel 40, 40 of each frame. */
function spiked(files: TaggedFile[], spikes: number[]): TaggedFile[] {
  return files.map((file, k) => {
    const image = imageOf(file);
    image.data[40 * image.width + 40] = 210 + (spikes[k] ?? 0);
    return { tag: 'BIAS', bytes: writeFits([{ header: headerOf(file), image }]) };
  });
}

const SPIKES = [-100, 0, 3, 27, 1000];

describe('vmbias', () => {
  const clean = biasesOf('vimos');
  const frames = spiked(clean, SPIKES);
  const master = async (parameters = {}, files = frames) => (await run('vmbias', files, parameters)).files.MASTER_BIAS;
  const pixel = async (parameters = {}, files = frames) => {
    const { data, width } = imageOf(await master(parameters, files));
    return data[40 * width + 20];
  };

  it.each([
    [{}, 1.5],
    [{ StackMethod: 'Auto' }, 1.5],
    [{ StackMethod: 'Average' }, 186],
    [{ StackMethod: 'Median' }, 3],
    [{ StackMethod: 'MinMax' }, 10],
    [{ StackMethod: 'MinMax', MinRejection: 0 }, -17.5],
    [{ StackMethod: 'MinMax', MaxRejection: 0 }, 257.5],
    [{ KSigmaLow: 100 }, -32.3],
    [{ KSigmaHigh: 30 }, 10],
    [{ StackMethod: 'Average', CleanCosmic: true }, -19.4],
  ])('stacks with %j', async (parameters, expected) => {
    expect(Math.abs((await pixel(parameters)) - expected)).toBeLessThan(3);
  });

  it('measures the read noise, and writes QC cards unless told not to', async () => {
    const { quality, files } = await run('vmbias', clean);
    expect(Number(quality.readNoise) / 3.6).toBeCloseTo(1, 1);
    expect(Math.abs(headerOf(files.MASTER_BIAS).number('ESO QC BIAS MEAN')! - 210)).toBeLessThan(3);
    expect(headerOf(await master({ ComputeQC: false })).has('ESO QC BIAS MEAN')).toBe(false);
    expect(readFits(files.MASTER_BIAS.bytes)[1].name).toBe('ERRORMAP');
  });

  it('repairs listed pixels', async () => {
    const table = tableOf([
      { name: 'X', values: Int32Array.of(21) },
      { name: 'Y', values: Int32Array.of(41) },
    ]);
    const files = [...frames, { tag: 'CCD_TABLE', bytes: writeFits([{ table }]) }];
    expect(Math.abs(await pixel({ StackMethod: 'Average', CleanBadPixel: true }, files))).toBeLessThan(4);
  });

  it('gives a master that adds no noise when applied, trimmed or not', async () => {
    const [trimmed, whole] = [await master({}, clean), await master({ RemoveOverscan: false }, clean)];
    expect(imageOf(whole).width).toBe(imageOf(trimmed).width + 40);
    expect(median(imageOf(whole).data)).toBeGreaterThan(200);
    for (const file of [trimmed, whole]) {
      const context: any = { inputs: inputsOf([clean[0], file]) };
      const { data } = (await loadEsoBias(context, VIMOS, await loadRawFrame(context.inputs[0], context)))!;
      expect(Math.abs(median(data))).toBeLessThan(1);
      const steps = data.subarray(1).map((value, i) => value - data[i]);
      expect(standardDeviation(steps) / Math.SQRT2).toBeLessThan(0.6 * (2 / Math.sqrt(5)));
    }
  });

  it('refuses contradictions and another quadrant or instrument by name', async () => {
    await expect(master({ AllowSingleFrames: false }, [clean[0]])).rejects.toThrow('AllowSingleFrames');
    expect((await run('vmbias', [clean[0]])).quality.frames).toBe(1);
    await expect(master({ CleanBadPixel: true })).rejects.toThrow('CCD_TABLE');
    await expect(master({ StackMethod: 'Median', KSigmaLow: 2 })).rejects.toThrow('KSigmaLow has no effect');
    await expect(master({ StackMethod: 'MinMax', MinRejection: 4 })).rejects.toThrow('leave none');
    await expect(master({}, [clean[0], biasesOf('vimos', 2)[0]])).rejects.toThrow('quadrant is 1');
    await expect(run('fors_bias', clean)).rejects.toThrow('not laid out as a frame of FORS');
  });
});

describe('fors_bias', () => {
  const clean = biasesOf('fors2-mxu');
  const frames = spiked(
    clean,
    [-190, 0, 6, 60, 1000].map((spike) => spike - 10),
  );
  const pixel = async (parameters: object, files = frames) => {
    const { data, width } = imageOf((await run('fors_bias', files, parameters)).files.MASTER_BIAS);
    return data[35 * width + 40];
  };

  it.each([
    [{}, 3],
    [{ kiter: 0 }, 175.2],
    [{ klow: 100 }, -61.3],
    [{ khigh: 30 }, 22],
    [{ stack_method: 'average' }, 175.2],
    [{ stack_method: 'median' }, 6],
    [{ stack_method: 'minmax' }, 22],
    [{ stack_method: 'minmax', minrejection: 0 }, -31],
    [{ stack_method: 'minmax', maxrejection: 0 }, 266.5],
  ])('stacks with %j', async (parameters, expected) => {
    expect(Math.abs((await pixel(parameters)) - expected)).toBeLessThan(3);
  });

  it('gives a noisy frame little weight with wmean', async () => {
    const image = imageOf(clean[0]);
    image.data = image.data.map((value) => 200 + 10 * (value - 200));
    const files = [{ tag: 'BIAS', bytes: writeFits([{ header: headerOf(clean[0]), image }]) }, ...clean.slice(1)];
    const spread = async (stack_method: string) =>
      standardDeviation(imageOf((await run('fors_bias', files, { stack_method })).files.MASTER_BIAS).data);
    expect(await spread('wmean')).toBeLessThan(0.5 * (await spread('average')));
  });
});
