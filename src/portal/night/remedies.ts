// A reason's message gives its cause. This adds what to do about it here, and where.
export type Place = 'lines' | 'image' | 'plan' | 'spectrum' | 'job';

export interface Remedy {
  advice: string;
  action: string;
  place: Place;
}

const REMEDIES: [codes: RegExp, Remedy][] = [
  [
    /-of-another-/,
    { advice: 'Add a frame that matches better, if one was taken.', action: 'Change the plan', place: 'plan' },
  ],
  [
    /^flat-(saturated|unlit|nonlinear)$/,
    { advice: 'Check that good flats remain, and add some if not.', action: 'Change the plan', place: 'plan' },
  ],
  [
    /^standard-by-name$/,
    { advice: 'If it is another star, correct its target or its kind.', action: 'Change the plan', place: 'plan' },
  ],
  [
    /^no-sky-lines$/,
    { advice: 'Check the zero point against a feature that you know.', action: 'View the spectrum', place: 'spectrum' },
  ],
  [
    /^(lines-not-identified|ambiguous-lines|too-few-lines|line-spacing|no-solution|unknown-lamp)$/,
    {
      advice: 'Name three arc lines, and the rest are found from them.',
      action: 'Identify lines by hand',
      place: 'lines',
    },
  ],
  [
    /wavelength-(fit|solution)|^wavelengths-from|^unexpected-(dispersion|lamps)|contradicts-arc|with-neighbours|^arc-(sat|too)|^direction-|sky-lines|^flexure/,
    {
      advice: 'Check the lines and their residuals, and add or remove lines.',
      action: 'Inspect the lines',
      place: 'lines',
    },
  ],
  [
    /^(no-(object|trace|sky-pixels|background|paired-object)|overlapping-spectra|position-off-slit|object-at-slit-end|much-masked|object-un.*|all-masked|dither-offset.*)$/,
    { advice: 'Place an aperture or a sky window, and extract again.', action: 'Open the 2-D frame', place: 'image' },
  ],
  [
    /^(no-(arc|bias|flat|standard|response|nod-partner)|dark-without-bias|calibration-.*|missing-input|nothing-to-reduce)$/,
    {
      advice: 'Add the frames to the plan, or correct the kind of one that was misjudged.',
      action: 'Change the plan',
      place: 'plan',
    },
  ],
  [
    /-assumed$|-unknown$|^(header-incomplete|odd-header|missing-keyword|flux-facts-missing|detector-caution|bad-(date|pointing|section)|no-(barycentre|position|exposure-time))$/,
    {
      advice: "State the right value among the frame's facts, and run again.",
      action: 'Correct the facts',
      place: 'plan',
    },
  ],
  [
    /^(slit-loss|response-|standard|generic-extinction|spectra-disagree|levels-differ|motion-smears)/,
    {
      advice: 'Look at the result, and judge whether this matters for your use of it.',
      action: 'View the spectrum',
      place: 'spectrum',
    },
  ],
];

export const OTHERWISE: Remedy = {
  advice: 'The step shows its inputs and parameters, and can be run again with others.',
  action: 'Open the step',
  place: 'job',
};

export const remedyFor = (code: string): Remedy => REMEDIES.find(([codes]) => codes.test(code))?.[1] ?? OTHERWISE;

export const findsLines = (recipe: string): boolean => recipe === 'wavecal' || recipe === 'locate_lines';
