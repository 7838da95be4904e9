import type { StandardStar } from '../instruments/standards.js';
import type { LineCatalog } from '../spectro/wavelength/line-list.js';

/** The built-in tables under data/, each read when first asked for. */
export interface ReferenceTables {
  lines(): LineCatalog;
  standards(): readonly StandardStar[];
}
