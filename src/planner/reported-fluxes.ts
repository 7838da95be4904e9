import { fluxNameOf } from '../recipes/products/flux-file.js';
import type { Reason } from '../spectro/verdict.js';
import type { Plan } from './plan.js';
import type { ReportedSpectrum, ReportedStep } from './report.js';

const LACKS = ['no-standard', 'unknown-standard', 'flux-facts-missing'];

/** A spectrum's `.flux.fits`, or else why it has none. */
export function fluxesOf(
  { file, frame }: ReportedSpectrum,
  steps: readonly ReportedStep[],
  { missing = [] }: Plan,
): { fluxFile?: string; noFlux?: Reason } {
  const [origin, name] = file.split('/');
  const calibration = steps.find(
    ({ recipe, inputs }) => recipe === 'fluxcal' && inputs.some((input) => 'step' in input && input.step === origin),
  );
  const fluxFile = `${calibration?.id}/${fluxNameOf(name)}`;
  if (calibration?.products.some((product) => product.file === fluxFile)) return { fluxFile };
  const lack = calibration?.status === 'succeeded' ? undefined : calibration?.reasons[0];
  const reason = lack ?? missing.find((each) => each.frame === frame && LACKS.includes(each.code));
  return reason ? { noFlux: { code: reason.code, message: reason.message } } : {};
}
