import { bias } from './bias.js';
import { coadd } from './coadd.js';
import { column, justify, project } from './column.js';
import { dark } from './dark.js';
import { echelleExtract } from './echelle/extract.js';
import { echelleFlat } from './echelle/flat.js';
import { echelleWavecal } from './echelle/wavecal.js';
import { forsBias } from './eso/fors-bias.js';
import { forsCalib } from './eso/fors-calib.js';
import { forsNormaliseFlat } from './eso/fors-normalise-flat.js';
import { vmbias } from './eso/vmbias.js';
import { vmmoscalib } from './eso/vmmoscalib.js';
import { exportRecipe } from './export.js';
import { extract } from './extract.js';
import { forsPmosScience } from './eso/fors-pmos-science.js';
import { forsScience } from './eso/fors-science.js';
import { vmmosscience } from './eso/vmmosscience.js';
import { flat } from './flat.js';
import { headersRecipe } from './headers.js';
import { locateLinesRecipe } from './locate-lines.js';
import { lsf } from './lsf.js';
import type { Recipe } from './recipe.js';
import { RecipeList } from './recipe-list.js';
import { setpix } from './setpix.js';
import { trace } from './trace.js';
import { vectorRecipe } from './vector.js';
import { wavecal } from './wavecal.js';
import { echelleResponse } from './echelle-response.js';
import { fluxcal } from './fluxcal.js';
import { response } from './response.js';
import { tableAddColumn, tableConvert, tableCreate, tablePrint } from './tables.js';

// prettier-ignore
const BUILT_IN: readonly Recipe[] = [
  bias,
  dark,
  flat,
  wavecal,
  locateLinesRecipe,
  lsf,
  extract,
  response,
  echelleResponse,
  fluxcal,
  coadd,
  exportRecipe,
  vectorRecipe,
  headersRecipe,
  tableCreate,
  tableAddColumn,
  tablePrint,
  tableConvert,
  trace,
  echelleFlat,
  echelleWavecal,
  echelleExtract,
  column,
  project,
  justify,
  setpix,
  forsBias,
  forsCalib,
  forsNormaliseFlat,
  vmbias,
  vmmoscalib,
  forsScience,
  forsPmosScience,
  vmmosscience,
];

export type Registry = RecipeList;

/** The recipes that this process can run. */
export function createRegistry(recipes: readonly Recipe[] = BUILT_IN): Registry {
  return new RecipeList(recipes);
}
