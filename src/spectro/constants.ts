/** km/s. */
export const SPEED_OF_LIGHT = 299792.458;
export const SECONDS_PER_DAY = 86400;
