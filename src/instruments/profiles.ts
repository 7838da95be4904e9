import * as builtIn from './built-in/index.js';
import { type HeaderValues, holds, valuesOf } from './header-values.js';
import { type InstrumentProfile, InstrumentProfileSchema } from './profile.js';
import { schemaProblems } from './schema-problems.js';
import { sectionProblem } from './section.js';

/** In the order in which they are tried. */
export const BUILT_IN_PROFILES: readonly InstrumentProfile[] = Object.values(builtIn).sort((a, b) =>
  a.name < b.name ? -1 : 1,
);

/** States nothing, so a frame is read through the usual keywords alone. */
export const GENERIC_PROFILE: InstrumentProfile = { name: 'generic' };

export const PROFILE_NAMES = [...BUILT_IN_PROFILES, GENERIC_PROFILE].map(({ name }) => name);

let added: readonly InstrumentProfile[] = [];

/** Sets the profiles that plugins add, once, as a thread starts. They are tried after the built-in ones. */
export function setAddedProfiles(profiles: readonly InstrumentProfile[]): void {
  added = profiles;
}

/** All that can be named. */
export const knownProfiles = (): InstrumentProfile[] => [...BUILT_IN_PROFILES, ...added, GENERIC_PROFILE];

export class InvalidProfile extends Error {
  override readonly name = 'InvalidProfile';
}

export function matchProfile(header: HeaderValues | { toJSON(): HeaderValues }): InstrumentProfile | undefined {
  const values = valuesOf(header);
  return knownProfiles().find(({ match }) => match && holds(values, match));
}

function sectionProblems({ detector = {}, readouts = [] }: InstrumentProfile): string[] {
  const amplifiers = [detector, ...readouts].flatMap((part) => part.amplifiers ?? []);
  const badRegions = [detector, ...readouts].flatMap((part) => part.badRegions ?? []);
  const sections = [...amplifiers.flatMap(({ data, overscan }) => [data, overscan]), ...badRegions];
  return sections.flatMap((section) => (section && sectionProblem(section)) || []);
}

/** A known profile by name, or a user's own, validated. Throws an `InvalidProfile`. */
export function resolveProfile(nameOrProfile: unknown): InstrumentProfile {
  if (typeof nameOrProfile === 'string') {
    const found = knownProfiles().find(({ name }) => name.toLowerCase() === nameOrProfile.toLowerCase());
    if (found) return found;
    const names = knownProfiles()
      .map(({ name }) => name)
      .join(', ');
    throw new InvalidProfile(
      `There is no instrument profile "${nameOrProfile}". The ${added.length > 0 ? 'known' : 'built-in'} ones are: ${names}.`,
    );
  }
  const profile = nameOrProfile as InstrumentProfile;
  const problems = schemaProblems(InstrumentProfileSchema, profile);
  if (problems.length === 0) problems.push(...sectionProblems(profile));
  if (problems.length > 0) throw new InvalidProfile(`The instrument profile is not valid: ${problems.join('; ')}.`);
  return profile;
}
