/** The refractive index of standard dry air (Birch and Downs 1994), held constant below 2000 Angstrom. */
function refractiveIndex(vacuum: number): number {
  const wavenumberSquared = (1e4 / Math.max(vacuum, 2000)) ** 2;
  return 1 + 8.34254e-5 + 2.406147e-2 / (130 - wavenumberSquared) + 1.5998e-4 / (38.9 - wavenumberSquared);
}

/** Angstrom in, Angstrom out. */
export function vacuumToAir(vacuum: number): number {
  return vacuum / refractiveIndex(vacuum);
}

/** The inverse of `vacuumToAir`. */
export function airToVacuum(air: number): number {
  return air * refractiveIndex(air * refractiveIndex(air * refractiveIndex(air)));
}
