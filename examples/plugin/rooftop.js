// @ts-check

/** @type {import('slitworks/plugin').InstrumentProfile} */
export const rooftop = {
  name: 'rooftop',
  description: 'An imaginary long-slit spectrograph whose headers say what each frame is in a code of their own',
  match: { INSTRUME: '^ROOFTOP$' },
  kinds: [
    { kind: 'bias', when: { SHOT: '^0$' } },
    { kind: 'flat', when: { SHOT: '^1$' } },
    { kind: 'arc', when: { SHOT: '^2$' } },
    { kind: 'science', when: { SHOT: '^3$' } },
  ],
  defaultLamps: ['He', 'Ne', 'Ar'],
  detector: { dispersionAxis: 'x', direction: 'rising' },
};
