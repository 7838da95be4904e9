// Cuts a real ThAr spectrum into echelles of random design and solves each blind. See docs/echelle-wavelengths.md.
// Usage: npx tsx bench/echelle-formats.ts PYPEIT/data/arc_lines/thar_spec_MM201006.fits [COUNT] [FIRST_SEED]
import { readFileSync } from 'node:fs';
import { readFits, type ImageHdu } from '../src/formats/index.js';
import { clamp, createRandom, evaluatePolynomial, FWHM_PER_SIGMA, gaussianSmooth } from '../src/numeric/index.js';
import { median, quantile, type Random } from '../src/numeric/index.js';
import { builtInReferences } from '../src/runner/reference-tables.js';
import { solveEchelle } from '../src/spectro/echelle/wavelength/solve-echelle.js';
import { Refusal } from '../src/spectro/verdict.js';

const [path, count = '40', firstSeed = '1'] = process.argv.slice(2);
if (!path) throw new Error('Give the path of thar_spec_MM201006.fits.');
const hdu = readFits(readFileSync(path))[0] as ImageHdu;
const lamp = hdu.readValues({ start: 0, end: 1 }).map((value) => Math.max(0, value || 0));
const [logStart, logStep] = ['CRVAL1', 'CD1_1'].map((key) => Number(hdu.header.get(key)) * Math.LN10);
const FULL_WELL = 65_000;

function designOf(random: Random) {
  const between = (low: number, high: number) => low * (high / low) ** random.uniform();
  const middle = Math.round(between(12, 140));
  const resolvingPower = clamp(middle * between(250, 900), 5000, 100_000);
  const fwhm = random.uniform(2, 4.5);
  const constant = middle * random.uniform(3800, 7500);
  const reach = Math.max(4, middle * random.uniform(0.08, 0.35));
  return {
    constant,
    resolvingPower,
    fwhm,
    lowest: Math.ceil(Math.max(6, middle - reach, constant / 10_000)),
    highest: Math.floor(Math.min(160, middle + reach, constant / 3150)),
    blaze: Math.atan(middle < 25 ? random.uniform(0.7, 2) : random.uniform(2, 4)),
    length: Math.round(clamp((between(0.6, 2.2) * resolvingPower * fwhm) / middle, 500, 4096)),
    direction: random.integer(2) * 2 - 1,
    counting: random.integer(2) * 2 - 1,
    /** Over the frame, as shares of its length. */
    skew: random.uniform(-0.05, 0.05),
    distortion: random.uniform(-0.04, 0.04),
    colour: random.uniform(-0.005, 0.005),
    brightness: between(5e3, 3e5),
  };
}

function arcOf(design: ReturnType<typeof designOf>, random: Random) {
  const { constant, resolvingPower, lowest, highest, blaze, length } = design;
  const light = gaussianSmooth(lamp, 1 / resolvingPower / logStep / FWHM_PER_SIGMA);
  const gain = design.brightness / quantile(light, 0.998);
  const focalLength = (resolvingPower * design.fwhm) / (2 * Math.tan(blaze));
  return Array.from({ length: highest - lowest + 1 }, (_, k) => {
    const order = lowest + k;
    const y = (1 / order - 1 / highest) / (1 / lowest - 1 / highest) - 0.5;
    const wavelengths = Float64Array.from({ length }, (_, pixel) => {
      const x = pixel / length - 0.47 + design.skew * y;
      const ideal = design.direction * length * x * (1 + design.colour * y + design.distortion * (x * x + y * y));
      return (constant / order / 2) * (1 + Math.sin(blaze + Math.atan(ideal / focalLength)) / Math.sin(blaze));
    });
    const flux = wavelengths.map((wavelength) => {
      const place = (Math.log(wavelength) - logStart) / logStep;
      const [bin, share] = [Math.floor(place), place % 1];
      const value = light[bin] * (1 - share) + light[bin + 1] * share || 0;
      const efficiency = Math.exp(-2.5 * (order * ((order * wavelength) / constant - 1)) ** 2);
      return Math.min(FULL_WELL, random.poisson(20 + gain * value * efficiency) + random.normal(0, 4));
    });
    const saturated = Uint8Array.from(flux, (value) => +(value === FULL_WELL));
    return { index: design.counting * k, order, wavelengths, flux, saturated };
  });
}

const rows = Array.from({ length: Number(count) }, (_, k) => {
  const seed = Number(firstSeed) + k;
  const random = createRandom(seed);
  const design = designOf(random);
  const arc = arcOf(design, random);
  const row = {
    seed,
    orders: `${design.lowest}-${design.highest}`,
    R: Math.round(design.resolvingPower),
    pixels: design.length,
  };
  try {
    const solution = solveEchelle(arc, builtInReferences().echelleLines());
    const errors = solution.orders.flatMap(({ index, dispersion, valid }) => {
      const { wavelengths: truth } = arc[Math.abs(index)];
      return Array.from({ length: valid[1] - valid[0] }, (_, i) => {
        const x = valid[0] + i;
        return Math.abs((evaluatePolynomial(dispersion, x) - truth[x]) / (truth[x + 1] - truth[x]));
      });
    });
    return {
      ...row,
      lost: arc.length - solution.orders.length,
      misnumbered: solution.orders.filter(({ index, order }) => order !== arc[Math.abs(index)].order).length,
      medianError: Number(median(errors).toFixed(3)),
      worstError: Number(quantile(errors, 1).toFixed(2)),
      notes: solution.warnings.map(({ code }) => code).join(' '),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...row, notes: `refused: ${error.code}` };
  }
});
console.table(rows);
