import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { deflateRuns } from '../../src/formats/compression/deflate-runs.js';
import { readFits, writeFits, writePng } from '../../src/formats/index.js';
import type { Report } from '../../src/planner/report.js';
import { INK, WHITE } from '../../src/report/draw/palette.js';
import { MARGIN, PLOT_WIDTH } from '../../src/report/draw/panel.js';
import { reportPage } from '../../src/report/page/report-page.js';
import { quickLookOf } from '../../src/report/quick-look.js';
import { sparkline } from '../../src/report/sparkline.js';
import { thumbnail } from '../../src/report/thumbnail.js';
import { Flag } from '../../src/spectro/detector/mask.js';
import { hasPython, scratchFolder } from '../support/outside.js';
import { numpy } from '../support/python.js';
import { spectrumFile } from '../support/spectrum-files.js';
import { blaze, observe } from '../support/standard-star.js';

function decode(png: Uint8Array) {
  const file = Buffer.from(png);
  const [width, height] = [file.readUInt32BE(16), file.readUInt32BE(20)];
  const rows = inflateSync(file.subarray(file.indexOf('IDAT') + 4, -16));
  return { width, height, at: (x: number, y: number) => rows[y * (width + 1) + 1 + x] };
}

describe('PNG', () => {
  it('is deflated so that zlib reads back runs of every length', () => {
    const runs = fc.array(fc.tuple(fc.nat(255), fc.nat(600)), { maxLength: 40 });
    const every = Array.from({ length: 600 }, (_, length): [number, number] => [255 - (length % 200), length]);
    const property = fc.property(runs, (parts) => {
      const data = Buffer.concat(parts.map(([value, length]) => Buffer.alloc(length, value)));
      return inflateSync(deflateRuns(data)).equals(data);
    });
    fc.assert(property, { seed: 1, examples: [[every], [[]]] });
  });

  it.runIf(hasPython('PIL'))('opens in Pillow with its colours', () => {
    const path = join(scratchFolder(), 'a.png');
    const palette = Uint8Array.of(1, 2, 3, 250, 251, 252);
    writeFileSync(path, writePng({ width: 1, height: 2, pixels: Uint8Array.of(1, 0), palette }));
    const open = `Image.open(${JSON.stringify(path)})`;
    const colours = numpy(`from PIL import Image\n${open}.verify()\nresult = np.array(${open}.convert('RGB'))`);
    expect(colours).toEqual([250, 251, 252, 1, 2, 3]);
    expect(readFileSync(path).toString('latin1', 1, 4)).toBe('PNG');
  });
});

it('shows a frame with its first row at the bottom', () => {
  const [width, height] = [1024, 512];
  const data = Float32Array.from({ length: width * height }, (_, i) =>
    i % width < 100 && i < 100 * width ? 1e4 : 100 + Math.sin(i),
  );
  const picture = decode(thumbnail(readFits(writeFits([{ image: { width, height, data } }]))));
  expect([picture.width, picture.height, picture.at(5, 120)]).toEqual([256, 128, WHITE]);
  expect(Math.max(picture.at(5, 5), picture.at(250, 120))).toBeLessThan(WHITE);
});

describe('a spectrum with a line and a masked stretch', () => {
  const spectrum = observe(blaze, { seed: 1 });
  const rows = spectrum.wave.length;
  const peak = 10 * Math.max(...spectrum.flux);
  spectrum.flux.fill(peak, Math.round(0.25 * rows) - 4, Math.round(0.25 * rows) + 5);
  spectrum.quality.fill(Flag.badPixel, Math.round(0.7 * rows), Math.round(0.8 * rows));
  const file = spectrumFile('a.spec.fits', spectrum);

  it('has both in their places in its quick look', () => {
    const { name, bytes } = quickLookOf(file)!;
    const picture = decode(bytes);
    const inks = (share: number) => {
      const [first, last] = [spectrum.wave[0], spectrum.wave[rows - 1]];
      const x =
        MARGIN.left + Math.round(((spectrum.wave[Math.round(share * rows)] - first) / (last - first)) * PLOT_WIDTH);
      return Array.from({ length: 220 }, (_, y) => picture.at(x, MARGIN.top + y));
    };
    expect(name).toBe('a.spec.png');
    expect(inks(0.25).indexOf(INK.data)).toSatisfy((row) => row >= 0 && row < 30);
    expect(inks(0.5).indexOf(INK.data)).toBeGreaterThan(170);
    expect(new Set(inks(0.75))).toEqual(new Set([INK.masked]));
  });

  it('has both in its sparkline', () => {
    const { flux } = sparkline(readFits(file.bytes));
    expect([flux[180], flux[60]! > 2 * flux[120]!]).toEqual([null, true]);
  });
});

describe('report.html', () => {
  const evil = '"><img src=x onerror=alert(1)><script>';
  const warned = { verdict: 'warning' as const, reasons: [{ code: 'faint', message: `Faint ${evil}.` }] };
  const png = Buffer.from(quickLookOf(spectrumFile('a.spec.fits', observe(blaze, { seed: 1 })))!.bytes);

  function reportOf(count: number): Report {
    const spectra = Array.from({ length: count }, (_, slit) => {
      return { file: `step/${evil}${slit}.spec.fits`, frame: evil, target: evil, slit, position: 1, snr: 5, ...warned };
    });
    const products = spectra.flatMap(({ file }) => [
      { file, tag: 'SPECTRUM', quality: { lamps: evil }, ...warned },
      { file: file.replace(/fits$/, 'png'), tag: 'QUICK_LOOK', quality: {}, ...warned },
    ]);
    const step = { id: 'step', recipe: 'extract', inputs: [], parameters: {}, quality: {}, products, ...warned };
    return {
      format: 1,
      frames: [{ id: '1', name: evil, kind: 'science', why: evil, target: evil }],
      spectra,
      slits: [{ step: 'step', frame: evil, slit: 999, spectra: 0, ...warned }],
      refused: [{ code: 'no-arc', message: 'Add an arc.', frame: evil }],
      steps: [{ ...step, status: 'succeeded' }],
    };
  }

  it('keeps names and header values as text, and refusals first', async () => {
    const page = await reportPage(reportOf(1), () => png);
    expect(page).toContain('&#60;script&#62;');
    expect(page).not.toMatch(/<script|<img src=x|https?:/);
    expect(page).toContain(`content="default-src 'none'; img-src data:;`);
    expect(page.indexOf('Add an arc.')).toSatisfy((at) => at > 0 && at < page.indexOf('Faint'));
    expect(page).toContain(png.toString('base64'));
  });

  it('folds a mask of hundreds of spectra, and states a shared problem once', async () => {
    const page = await reportPage(reportOf(300), () => png);
    expect([page.match(/<img/g)!.length, page.match(/class="problem /g)!.length]).toEqual([300, 2]);
    expect(page).not.toMatch(/<details\s+open/);
  });
});
