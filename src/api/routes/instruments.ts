import { Type } from 'typebox';
import { BUILT_IN_PROFILES, GENERIC_PROFILE, knownProfiles } from '../../instruments/profiles.js';
import type { Api } from '../api.js';
import { anyObject, operation, pageOf } from '../schemas/common.js';

const Instrument = Type.Object({
  name: Type.String({ description: 'What `instrument` takes in a job, a reduction or a rule.' }),
  description: Type.Optional(Type.String()),
  builtIn: Type.Boolean({ description: 'False for the profile of a plugin.' }),
  profile: anyObject('The whole profile.'),
});

export function instrumentRoutes(app: Api): void {
  const about = operation('recipes')('listInstruments', 'List instrument profiles');
  app.get('/instruments', { schema: { ...about, response: { 200: pageOf(Instrument) } } }, () => ({
    items: knownProfiles().map((profile) => ({
      name: profile.name,
      description: profile.description,
      builtIn: profile === GENERIC_PROFILE || BUILT_IN_PROFILES.includes(profile),
      profile,
    })),
    next: null,
  }));
}
