import { bufferLike, estimateFluxes, type ThreadPool } from '../../kernels/index.js';
import { samplePolynomial } from '../../numeric/polynomial.js';
import { median } from '../../numeric/statistics.js';
import { fitSky } from '../sky/fit-sky.js';
import { medianSky, type SkyModel } from '../sky/sky-model.js';
import { trimDarkEnds } from '../sky/trim-dark-ends.js';
import type { Cutout } from '../slits/cutout.js';
import { Refusal } from '../verdict.js';
import type { SlitSolution } from '../wavelength/slit-solution.js';
import { addLight, bandAround, type Band, type Scene } from './band.js';
import { blockProfiles, type BlockProfiles } from './block-profiles.js';
import { continuumOf } from './continuum.js';
import { flagSharpHits } from './cosmic-rays.js';
import { detectLineSources } from './detect-lines.js';
import { detectSources, type DetectionOptions } from './detect-sources.js';
import { fitGeometry } from './fit-geometry.js';
import { fitShape } from './fit-shape.js';
import { measureApertureShape, withFixedAperture } from './fixed-aperture.js';
import { notSky, type Span } from './sky-windows.js';
import { middleOf, type Source } from './source.js';
import { expectationOf } from './template.js';

export interface SurveyOptions extends DetectionOptions {
  cosmics?: boolean;
  /** Spans of the slit coordinate at mid-spectrum that are summed evenly, instead of searching. */
  apertures?: readonly Span[];
  /** Spans of the slit coordinate that alone count as sky. */
  skySpans?: readonly Span[];
  /** Also search for objects that show only emission lines. */
  lineSources?: boolean;
  /** The highest power of the slit coordinate in the sky, from 0 to 2. */
  skyDegree?: number;
  pool?: ThreadPool;
}

/** An object with the band and the flux that gave its share of the light. */
interface SurveyedObject {
  source: Source;
  band: Band;
  continuum: Float64Array;
}

/** A first look at a slit: its sky, its cosmic rays, and its objects as each shows itself. */
export interface SlitSurvey {
  solution: SlitSolution;
  /** `light` holds the objects' continua. */
  scene: Scene;
  skyModel: SkyModel;
  /** In rising position. */
  objects: SurveyedObject[];
  /** Objects that the user did not ask for. Their light is no sky either. */
  bystanders: Source[];
  /** The wavelength of each column along the centre of the slit, by the arc. */
  wave: Float64Array;
}

/** How far a median sky can be off on a line. */
const MEDIAN_SKY_TOLERANCE = 0.08;
/** How far a fitted sky can be off, from the tilt, the line profile and the flat. */
export const FITTED_SKY_TOLERANCE = 0.01;

/** Sky pixels that scatter more than they should tell of noise that the header left out, and the errors follow them. */
export function noiseScaleOf({ chi }: SkyModel): number {
  return chi > 1.03 ? chi * chi : 1;
}

function chooseSources(profiles: BlockProfiles, columns: number, options: SurveyOptions): Source[] {
  const { apertures, positions = [] } = options;
  if (!apertures) return detectSources(profiles, columns, options);
  const at = (places: readonly number[]): Source[] => detectSources(profiles, columns, { positions: places });
  return [
    ...at(positions),
    ...apertures.map(([low, high]) => withFixedAperture(at([(low + high) / 2])[0], (high - low) / 2)),
  ];
}

function findBystanders(
  profiles: BlockProfiles,
  chosen: readonly Source[],
  columns: number,
  options: SurveyOptions,
): Source[] {
  if (!(options.positions ?? options.apertures) || options.skySpans) return [];
  const traced = chosen.filter(({ aperture }) => !aperture).map(({ centre }) => middleOf(centre));
  return detectSources(profiles, columns, { threshold: options.threshold }).filter(({ centre, fwhm }) =>
    traced.every((position) => Math.abs(position - middleOf(centre)) > middleOf(fwhm)),
  );
}

export function surveySlit(cut: Cutout, solution: SlitSolution, options: SurveyOptions = {}): SlitSurvey {
  const { cosmics = true, skyDegree: maxDegree, pool } = options;
  const { fwhm } = solution;
  const rough = medianSky(cut);
  trimDarkEnds(cut, rough);
  const profiles = blockProfiles(cut, rough, pool);
  const sources = chooseSources(profiles, cut.columns, options);
  const bystanders = findBystanders(profiles, sources, cut.columns, options);
  const skyModel = fitSky(cut, {
    previous: rough,
    tolerance: MEDIAN_SKY_TOLERANCE,
    excluded: notSky(cut, [...sources, ...bystanders], options.skySpans),
    fwhm,
    maxDegree,
    pool,
    into: rough,
  });
  if (skyModel.pixels < cut.columns) {
    throw new Refusal(
      'no-usable-pixels',
      'Nearly every pixel of the slit is saturated, flagged, within the margin or not counted as sky. Check the exposure, the flat, slit_margin and any sky windows.',
    );
  }
  const scene = { cut, sky: skyModel.values, light: new Float32Array(bufferLike(cut.s)), noiseScale: 1 };
  const wave = samplePolynomial(solution.dispersion, cut.columns, cut.slit.start);

  const shine = (source: Source, band: Band): SurveyedObject => {
    const continuum = continuumOf(band);
    addLight(scene, band, 1, continuum);
    return { source, band, continuum };
  };
  const enter = (source: Source): SurveyedObject => {
    const band = bandAround(scene, source);
    estimateFluxes(band);
    return shine(source, band);
  };
  const fit = (source: Source, spent?: Band): SurveyedObject => {
    const band = bandAround(scene, source, spent);
    if (source.aperture) measureApertureShape(band, source, source.aperture);
    else {
      const expected = expectationOf(source, wave);
      fitGeometry(band, source, expected);
      fitShape(band, source, expected.prior);
    }
    return shine(source, band);
  };
  // Each object is fitted with the first guesses of the others taken off.
  const objects =
    sources.length === 1
      ? [fit(sources[0])]
      : sources
          .map(enter)
          .sort((a, b) => b.source.significance - a.source.significance)
          .map(({ source, band, continuum }) => {
            addLight(scene, band, -1, continuum);
            return fit(source, band);
          });
  const noisy = { cut, sky: scene.sky, light: scene.light, noiseScale: Math.min(4, noiseScaleOf(skyModel)) };
  if (cosmics) {
    const measured = sources.filter(({ significance }) => significance > 20).map((source) => median(source.fwhm));
    // Without an object to show the seeing, assume the sharpest that a spectrograph is built to sample.
    flagSharpHits(noisy, {
      spectral: fwhm,
      spatial: measured.length > 0 ? Math.min(...measured) : Math.min(fwhm, 2.5),
    });
  }
  if (options.lineSources && !options.positions && !options.apertures)
    objects.push(...detectLineSources(noisy, sources, fwhm).map(enter));
  objects.sort((a, b) => middleOf(a.source.centre) - middleOf(b.source.centre));
  return { solution, scene, skyModel, objects, bystanders, wave };
}
