import { workerData, type MessagePort } from 'node:worker_threads';
import { serveWork } from '../kernels/work-crew.js';
import { DRAW_DELTA, DRAW_MAPS, RECTIFY_ARC } from '../recipes/eso/calibration/arc-work.js';
import { ASSEMBLE_FRAME } from '../recipes/steps/assemble-work.js';
import { EXTRACT_SLIT, SURVEY_SLIT } from '../spectro/extract/slit-work.js';
import { NORMALISE_SLIT } from '../spectro/flat/normalise-flat.js';
import { RECTIFY_SCENE } from '../spectro/rectify/rectify-scenes.js';
import { MEASURE_ARC } from '../spectro/wavelength/solve-slit.js';
import { HASH_FILE } from './hashed-input.js';

serveWork(workerData as MessagePort, [
  ASSEMBLE_FRAME,
  DRAW_DELTA,
  DRAW_MAPS,
  EXTRACT_SLIT,
  HASH_FILE,
  MEASURE_ARC,
  NORMALISE_SLIT,
  RECTIFY_ARC,
  RECTIFY_SCENE,
  SURVEY_SLIT,
]);
