import type { FrameFacts } from '../../instruments/facts.js';
import { parseNumber } from '../../instruments/header-values.js';
import { sameMask } from '../../instruments/masks/index.js';

type Setup = Pick<FrameFacts, 'instrument' | 'disperser' | 'mask'>;

/** JSON that is equal for calibrations of one kind between which the planner would choose by time alone. */
export function setupOf(kind: string, facts: FrameFacts): string {
  const { instrument, binning, window, readout, biasRemoved, disperser, setting, filter, mask, slitWidth } = facts;
  const detector = { instrument, binning, window, readout, biasRemoved };
  if (kind === 'bias') return JSON.stringify(detector);
  if (kind === 'dark') return JSON.stringify({ ...detector, seconds: Math.round(facts.exposureTime ?? 0) });
  // An encoder does not read the same value twice.
  const turned = parseNumber(setting)?.toPrecision(4) ?? setting;
  return JSON.stringify({ ...detector, disperser, setting: turned, filter, mask, slit: slitWidth?.toPrecision(2) });
}

const differ = (a?: string, b?: string) => a !== undefined && b !== undefined && a.toLowerCase() !== b.toLowerCase();

/** False only where the planner would surely pass the calibration over. */
export function mayServe(kind: string, calibration: string, exposure: string): boolean {
  const [a, b] = [JSON.parse(calibration) as Setup, JSON.parse(exposure) as Setup];
  if (differ(a.instrument, b.instrument) || differ(a.disperser, b.disperser)) return false;
  return kind === 'standard' || !differ(a.mask, b.mask) || sameMask(a.mask, b.mask);
}
