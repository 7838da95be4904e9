import type { InstrumentProfile } from '../profile.js';

/** It is sold without a camera, so the profile states no detector, and each night's is worked out from its frames. */
export const eshel: InstrumentProfile = {
  name: 'eshel',
  description: 'The Shelyak eShel fibre echelle, with any camera',
  match: { INSTRUME: '(^|[^a-z])e-?shel([^a-z]|$)' },
  chain: 'echelle',
  defaultLamps: ['Th', 'Ar'],
  flatLamps: 'tungsten|led',
  kinds: [{ kind: 'flat', when: { OBJECT: '^(led|tung(sten)?)([ _+-]*(led|tung(sten)?))?$' } }],
};
