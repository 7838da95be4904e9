/** A pixel whose response in a normalised flat lies outside these is flagged. */
export const LOWEST_RESPONSE = 0.4;
export const HIGHEST_RESPONSE = 1.6;
