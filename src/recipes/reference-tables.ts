import type { StandardStar } from '../instruments/standards.js';
import type { LineCatalog, SpectralLine } from '../spectro/wavelength/line-list.js';
import type { ExtinctionSite } from '../spectro/flux/extinction.js';
import type { Curve, StandardFlux } from '../spectro/flux/tables.js';

/** The built-in tables under data/, each read when first asked for. */
export interface ReferenceTables {
  lines(): LineCatalog;
  /** The deep ThAr list for `solveEchelle`. */
  echelleLines(): readonly SpectralLine[];
  standards(): readonly StandardStar[];
  standardFlux(star: StandardStar): StandardFlux;
  extinction(site: ExtinctionSite): Curve;
}
