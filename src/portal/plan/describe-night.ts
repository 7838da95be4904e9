import type { Schemas } from '../api.js';
import { counted, distinct, listed, setupName } from '../words.js';

/** What to call a night: by its targets, with its date and instrument. */
export function describeNight({ frames }: Schemas['Plan']): { title: string; about: string } {
  const exposures = ['science', 'standard'].flatMap((kind) => frames.filter((frame) => frame.kind === kind));
  const leading = exposures.length > 0 ? exposures : frames;
  const nights = distinct(leading.map(({ night }) => night)).sort();
  const instruments = distinct(leading.map(({ setup }) => setup?.split(': ')[0]));
  const targets = distinct(exposures.map(({ target }) => target));
  return {
    title: listed(targets) || (exposures.length > 0 ? 'Unnamed target' : 'Calibrations'),
    about: [
      nights.length > 1 ? `${nights[0]} to ${nights.at(-1)}` : nights[0],
      listed(instruments.map(setupName)),
      counted(frames.length, 'frame'),
    ]
      .filter(Boolean)
      .join(' · '),
  };
}
