import { estimateFluxes } from '../../kernels/index.js';
import { fitSky } from '../sky/fit-sky.js';
import type { SkyModel } from '../sky/sky-model.js';
import { pasteRows, sliceCutout, sliceRows } from '../slits/cutout.js';
import { median } from '../../numeric/statistics.js';
import { addLight, bandAround, layProfile, type Band, type Scene } from './band.js';
import { rejectStrayPixels } from './cosmic-rays.js';
import { fitGeometry, fitLineProfiles } from './fit-geometry.js';
import { fitShape } from './fit-shape.js';
import { measureApertureShape } from './fixed-aperture.js';
import { notSky, objectPixels, skyWindows, type SkyWindow } from './sky-windows.js';
import type { Source } from './source.js';
import { flagSpikes, sumColumns, type ColumnSpectrum, type SumOptions } from './sum-columns.js';
import { FITTED_SKY_TOLERANCE, noiseScaleOf, type SlitSurvey, type SurveyOptions } from './survey-slit.js';
import { expectationOf, twinOf, type Template } from './template.js';

export interface SlitOptions extends SurveyOptions, Partial<Pick<SumOptions, 'method' | 'radius'>> {
  template?: Template;
  /** The objects of another image of the same slit. One at the same place lends its width and shape as they are. */
  twins?: readonly Template[];
  /** False keeps the sky that the scene holds, for a caller that has put its own there. */
  localSky?: boolean;
}

export interface ExtractedSource {
  source: Source;
  spectrum: ColumnSpectrum;
  /** The scatter of the sky pixels around it over their expected noise. */
  skyChi: number;
}

interface Member {
  source: Source;
  band: Band;
  /** Whether the band's model is in the scene's light. Only that of a lone object starts outside it. */
  shines: boolean;
  /** The source with its emission lines' own profiles, and their columns. */
  detailed: Source;
  lines: [number, number][];
}

const SHORT_SLIT = 48;

function sliceScene(scene: Scene, { first, end }: SkyWindow): Scene {
  const { cut } = scene;
  if (end - first === cut.rows) return scene;
  const slice = (values: Float32Array): Float32Array => sliceRows(values, cut.rows, first, end);
  return {
    cut: sliceCutout(cut, first, end),
    sky: slice(scene.sky),
    light: slice(scene.light),
    noiseScale: scene.noiseScale,
  };
}

/** Fits the objects of a window and their sky by turns. The scene's light must hold only the objects of other windows. */
function extractWindow(
  scene: Scene,
  sources: readonly Source[],
  survey: SlitSurvey,
  options: SlitOptions,
): ExtractedSource[] {
  const { cosmics = true, localSky = true, method = 'optimal', radius, template, skyDegree: maxDegree, pool } = options;
  const { fwhm } = survey.solution;
  const members = sources
    .toSorted((a, b) => b.significance - a.significance)
    .map((source): Member => {
      const band = bandAround(scene, source);
      const shines = sources.length > 1;
      if (shines) {
        estimateFluxes(band);
        addLight(scene, band, 1);
      }
      return { source, band, shines, detailed: source, lines: [] };
    });
  /** Leaves the member's own light out of the scene. */
  const measure = (member: Member, fitProfile: boolean): void => {
    const { source } = member;
    if (member.shines) {
      addLight(scene, member.band, -1);
      member.band = bandAround(scene, source, member.band);
    }
    const { band } = member;
    const twin = fitProfile && twinOf(source, options.twins);
    if (source.aperture) measureApertureShape(band, source, source.aperture);
    else if (twin) {
      source.shape = twin.source.shape;
      layProfile(band, source);
      fitGeometry(band, source, {
        ...expectationOf({ ...source, significance: 0 }, survey.wave, twin),
        widthFixed: true,
      });
    } else if (fitProfile && !source.linesOnly) {
      const expected = expectationOf(source, survey.wave, template);
      if (expected.widthKnown) {
        source.shape = expected.prior.shape;
        layProfile(band, source);
      }
      fitGeometry(band, source, expected);
      fitShape(band, source, expected.prior);
    } else estimateFluxes(band);
    if (!source.aperture) ({ source: member.detailed, lines: member.lines } = fitLineProfiles(band, source));
  };
  const refit = (member: Member): void => {
    measure(member, true);
    addLight(scene, member.band, 1);
    member.shines = true;
  };

  let skyModel: SkyModel | undefined;
  // On a short slit the sky lies in the objects' wings, and each must be fitted again with the other.
  for (let round = 0; round < (scene.cut.rows < SHORT_SLIT ? 3 : 1); round++) {
    members.forEach(refit);
    if (!localSky) break;
    const outsiders = [
      ...survey.objects.map(({ source }) => source).filter((source) => !sources.includes(source)),
      ...survey.bystanders,
    ];
    const excluded = notSky(scene.cut, [...members.map(({ detailed }) => detailed), ...outsiders], options.skySpans);
    skyModel = fitSky(scene.cut, {
      previous: scene.sky,
      light: scene.light,
      tolerance: FITTED_SKY_TOLERANCE,
      excluded,
      fwhm,
      maxDegree,
      pool,
      into: scene.sky,
    });
    scene.noiseScale = noiseScaleOf(skyModel);
  }
  // Neighbours share light, which each further round sorts out better.
  if (members.length > 1) members.forEach(refit);
  return members.map((member) => {
    measure(member, false);
    const { source, band, detailed, lines } = member;
    if (cosmics && !source.aperture) rejectStrayPixels(scene, band, lines);
    addLight(scene, band, 1);
    const sum = source.aperture ? { method: 'aperture' as const, radius: source.aperture } : { method, radius };
    const spectrum = sumColumns(scene, band, detailed, lines, { ...sum, skyModel });
    if (cosmics) flagSpikes(spectrum, band, Math.min(fwhm, median(source.fwhm)));
    return { source, spectrum, skyChi: (skyModel ?? survey.skyModel).chi };
  });
}

function keepWhere(marks: Uint8Array, kept: Float32Array, into: Float32Array): void {
  for (let i = 0; i < marks.length; i++) if (marks[i] !== 0) into[i] = kept[i];
}

/** The spectra of a surveyed slit, in rising position. It leaves the final sky, light and mask in the survey's scene. */
export function extractSlit(survey: SlitSurvey, options: SlitOptions = {}): ExtractedSource[] {
  const { scene, objects } = survey;
  const sources = objects.map(({ source }) => source);
  const windows = options.skySpans ? [{ first: 0, end: scene.cut.rows, sources }] : skyWindows(scene.cut, sources);
  const extracted = windows.flatMap((window) => {
    for (const { source, band, continuum } of objects)
      if (window.sources.includes(source)) addLight(scene, band, -1, continuum);
    const part = sliceScene(scene, window);
    const spectra = extractWindow(part, window.sources, survey, options);
    if (part !== scene) {
      const { rows } = scene.cut;
      pasteRows(part.light, scene.light, rows, window.first);
      pasteRows(part.cut.mask, scene.cut.mask, rows, window.first);
      // Windows may overlap, and each object should be shown on the sky that was taken from it.
      if (sources.length > window.sources.length) {
        const others = objectPixels(
          part.cut,
          sources.filter((source) => !window.sources.includes(source)),
        );
        keepWhere(others, sliceRows(scene.sky, rows, window.first, window.end), part.sky);
      }
      pasteRows(part.sky, scene.sky, rows, window.first);
    }
    return spectra;
  });
  return extracted.sort((a, b) => sources.indexOf(a.source) - sources.indexOf(b.source));
}
