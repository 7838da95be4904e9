import { derivativeOf, evaluatePolynomial, type Polynomial } from '../../numeric/polynomial.js';
import { median } from '../../numeric/statistics.js';
import { Flag } from '../detector/mask.js';
import type { ExtractedSlit } from '../extract/extract-frame.js';
import { pixelWavelengths } from '../extract/frame-planes.js';
import { objectPixels } from '../extract/sky-windows.js';
import { noiseScaleOf, type SlitSurvey } from '../extract/survey-slit.js';
import { middleColumn } from '../slits/slit.js';
import { globalSky, mapGlobalSky, type GlobalSky } from './global-sky.js';
import { medianSky } from './sky-model.js';

const SUPERSAMPLING = 4;
const MIN_POINTS = 7;

/** The survey's pixels less the objects' light, NaN where they do not count as sky. */
function skyValues({ scene: { cut, light }, objects }: SlitSurvey): Float32Array {
  const excluded = objectPixels(
    cut,
    objects.map(({ source }) => source),
  );
  const values = new Float32Array(light.length);
  for (let i = 0; i < values.length; i++) values[i] = cut.mask[i] | excluded[i] ? NaN : cut.data[i] - light[i];
  return values;
}

function wavelengthsOf({ solution, scene: { cut } }: SlitSurvey, shift: Polynomial): Float32Array {
  const wave = new Float32Array(cut.u.length);
  pixelWavelengths(cut, solution.dispersion, shift, wave);
  return wave;
}

/** Puts `sky` in the scene, and lets the errors follow the scatter of the sky pixels about it. */
function adoptSky(survey: SlitSurvey, sky: Float32Array, values: Float32Array): void {
  const { floor, shot } = survey.scene.cut;
  let [chiSquared, pixels] = [0, 0];
  for (let i = 0; i < sky.length; i++) {
    if (Number.isNaN(values[i])) continue;
    chiSquared += Math.min(25, (values[i] - sky[i]) ** 2 / (floor[i] + shot[i] * Math.max(0, sky[i])));
    pixels++;
  }
  survey.scene.sky = sky;
  survey.skyModel = { ...survey.skyModel, chi: Math.sqrt(chiSquared / pixels) || 1 };
  survey.scene.noiseScale = noiseScaleOf(survey.skyModel);
}

/** What to multiply a sky by to match a slit, whose width and vignetting are its own. */
function transmission(values: Float32Array, sky: Float32Array): number {
  const stride = 1 + 2 * Math.floor(values.length / 20000);
  const ratios: number[] = [];
  for (let i = 0; i < values.length; i += stride) if (sky[i] > 0) ratios.push(values[i] / sky[i]);
  const ratio = median(ratios);
  return ratio > 0 ? ratio : 1;
}

/** Gives every slit one supersampled sky, scaled to its transmission. Extract with `localSky: false` afterwards. */
export function useGlobalSky(surveys: readonly SlitSurvey[], shifts: readonly Polynomial[]): GlobalSky {
  const samples = surveys.map((survey, k) => ({ wave: wavelengthsOf(survey, shifts[k]), value: skyValues(survey) }));
  const dispersion = median(
    surveys.map(({ solution: { dispersion: own, slit } }) =>
      Math.abs(evaluatePolynomial(derivativeOf(own), middleColumn(slit))),
    ),
  );
  const rough = globalSky(samples, { dispersion });
  const scales = samples.map(({ wave, value }) => transmission(value, mapGlobalSky(rough, wave)));
  const levelled = samples.map(({ wave, value }, k) => ({ wave, value: value.map((level) => level / scales[k]) }));
  const spectrum = globalSky(levelled, { dispersion, supersampling: SUPERSAMPLING, minPoints: MIN_POINTS });
  samples.forEach(({ wave, value }, k) => {
    const sky = mapGlobalSky(spectrum, wave);
    const scale = transmission(value, sky);
    for (let i = 0; i < sky.length; i++) sky[i] *= scale;
    adoptSky(surveys[k], sky, value);
  });
  return spectrum;
}

/**
 * Gives a slit the median of its sky pixels at each wavelength, or with `residual` adds the median of what the
 * scene's sky leaves. Extract with `localSky: false` afterwards.
 */
export function useMedianSky(survey: SlitSurvey, { residual = false } = {}): void {
  const { cut, sky: before } = survey.scene;
  const values = skyValues(survey);
  const data = new Float32Array(values.length);
  const mask = new Uint16Array(values.length);
  for (let i = 0; i < data.length; i++) {
    if (Number.isNaN(values[i])) mask[i] = Flag.noSky;
    else data[i] = residual ? values[i] - before[i] : values[i];
  }
  const sky = medianSky({ ...cut, data, mask });
  if (residual) for (let i = 0; i < sky.length; i++) sky[i] += before[i];
  adoptSky(survey, sky, values);
}

/** Undoes the sky subtraction of an extracted slit. The fitted sky has served only to find the objects' profiles. */
export function restoreSky({ survey: { scene }, objects }: ExtractedSlit): void {
  const { floor, shot } = scene.cut;
  for (let i = 0; i < floor.length; i++) floor[i] += shot[i] * Math.max(0, scene.sky[i]);
  scene.sky = new Float32Array(floor.length);
  for (const { spectrum } of objects) {
    spectrum.sky.forEach((sky, i) => (spectrum.flux[i] += sky));
    spectrum.sky.fill(0);
  }
}
