import { createRandom } from '../../numeric/random.js';
import { cosmicRayHits, type Hit } from '../cosmic-rays.js';
import { CALIBRATIONS, checkedStart } from '../defaults.js';
import { Detector } from '../detector.js';
import { renderScene } from '../scene.js';
import { calibrationShots, READOUT_SECONDS, type SimulatedFrame } from '../simulate-night.js';
import { Slit } from '../slit.js';
import { cutMask } from './cut-mask.js';
import { type MaskObservation, writeEsoFrame } from './eso-dialect.js';
import { resolveExposures } from './exposures.js';
import { maskCards } from './mask-cards.js';
import { imageSlits } from './optics.js';
import type { MaskExposureOptions, MaskNightOptions, MaskSetup } from './options.js';
import { STANDARD_STAR } from './photometry.js';
import { resolveSetup } from './setup.js';
import { type MaskExposureTruth, type MaskNightTruth, maskObjectTruth, photometryTruth, slitTruth } from './truth.js';

export interface SimulatedMaskNight {
  frames: SimulatedFrame[];
  truth: MaskNightTruth;
}

interface Shot extends Omit<MaskObservation, 'template'> {
  name: string;
  light?: Float64Array;
  hits?: Hit[];
}

/** Adu. The lamps are set by what the converter can hold. */
const LAMP_LEVEL = 35_000;

function observe(exposure: MaskExposureOptions, slits: Slit[], detector: Detector, setup: MaskSetup) {
  const sources = exposure.sources.map((source) => ({ ...source, offset: source.offset + exposure.dither }));
  const { light, objects } = renderScene({ ...exposure, sources }, slits, detector);
  const slitOf = (id: number) => slits.find(({ options }) => options.id === id) ?? slits[0];
  return { light, objects: objects.map((object) => maskObjectTruth(object, slitOf(object.slit), exposure, setup)) };
}

/** Frames of one kind make one template. VIMOS takes a standard through each quadrant in turn. */
function templateOf(shot: Shot, shots: Shot[], { instrument, chip }: MaskSetup): MaskObservation['template'] {
  if (shot.kind === 'standard' && instrument === 'vimos') return { number: chip, count: 4, start: shot.start };
  const series = shots.filter(({ kind }) => kind === shot.kind);
  return { number: series.indexOf(shot) + 1, count: series.length, start: series[0].start };
}

/** Raw frames of one chip of VIMOS or FORS2 and the truth about them. The same options give the same bytes. */
export function simulateMaskNight(options: MaskNightOptions): SimulatedMaskNight {
  const { seed = 1, prefix = '', header } = options;
  const start = checkedStart(options.start);
  const setup = resolveSetup(options);
  const random = (stream: string) => createRandom(seed, `chip ${setup.chip} ${stream}`);
  const detector = new Detector(setup.detector, seed + 7919 * (setup.chip - 1));
  const mask = cutMask(options, setup, createRandom(seed, `mask ${setup.instrument === 'vimos' ? setup.chip : ''}`));
  const slits = imageSlits(mask, setup, options, random('optics')).map(
    (slit) => new Slit(slit, setup.detector.length, random(`jaws ${slit.id}`)),
  );
  if (slits.length === 0) throw new RangeError('No slit of the mask falls on the detector.');
  const level = LAMP_LEVEL * setup.detector.amplifiers[0].gain;
  const calibrations = {
    ...CALIBRATIONS,
    biases: 3,
    flats: 3,
    flatLevel: level,
    arcLevel: level,
    ...options.calibrations,
  };
  const exposures = resolveExposures(options, setup, slits);

  const shots: Shot[] = calibrationShots({ start, calibrations, detector: setup.detector, exposures }, slits).map(
    (shot) => ({ ...shot, name: prefix + shot.name, exposure: undefined }),
  );
  const observed: MaskExposureTruth[] = [];
  let clock = Date.parse(`${start}Z`);
  for (const exposure of exposures) {
    const { name, exposureTime, cosmicRays, target } = exposure;
    const { light, objects } = observe(exposure, slits, detector, setup);
    const hits = [...cosmicRayHits(cosmicRays, setup.detector, random(`rays ${name}`)), ...exposure.hits];
    const kind = target === STANDARD_STAR.name ? 'standard' : 'science';
    shots.push({ name, kind, start: new Date(clock), exposureTime, exposure, light, hits });
    observed.push({ frame: name, options: exposure, hits, objects });
    clock += 1000 * (exposureTime + READOUT_SECONDS);
  }

  const night = { setup, mask: maskCards(mask, setup), lamps: calibrations.lamps, header };
  const frames = shots.map((shot) => {
    const [readout] = detector.expose(shot.light, shot.exposureTime, shot.hits ?? [], random(shot.name));
    const bytes = writeEsoFrame({ ...shot, template: templateOf(shot, shots, setup) }, readout, night);
    return { name: shot.name, kind: shot.kind, bytes };
  });
  const seen = { slits: slits.map((slit) => slitTruth(slit, mask)), photometry: photometryTruth(slits[0], setup) };
  return { frames, truth: { version: 1, seed, setup, calibrations, mask, exposures: observed, ...seen } };
}
