export { decompress } from './compression/decompress.js';
export { DelimitedError, readNumericColumn, readUntitledColumns } from './delimited.js';
export { FitsError, type FitsErrorCode } from './fits-error.js';
export type { Card, CardValue } from './fits/card.js';
export type { Hdu, ImageHdu, OtherHdu, RowRange, TableHdu } from './fits/hdu.js';
export { Header, type HeaderEntry } from './fits/header.js';
export { looksLikeFits, readFits, type ReadOptions } from './fits/read-fits.js';
export { copyableCards } from './fits/reserved-keys.js';
export { type HduToWrite, type ImageToWrite, writeFits } from './fits/write-fits.js';
export { DEFAULT_LIMITS, type Limits } from './limits.js';
export type { ByteSource } from './listing/byte-stream.js';
export { parseFileList } from './listing/file-list.js';
export { type FileRange, parseFileNumbers } from './listing/file-numbers.js';
export { type KeywordRow, keywordRows, keywordTable } from './listing/keyword-table.js';
export { type FileToList, type ListedFile, listFiles, type ListOptions } from './listing/list-files.js';
export type { ScannedHdu } from './listing/scan-headers.js';
export { type FitsPart, splitFits } from './listing/split-fits.js';
export { formatSummary, summaryHeading, type SummaryOptions } from './listing/summary.js';
export { type PalettePicture, writePng } from './png.js';
export { readTable, type ReadTableOptions } from './read-table.js';
export {
  columnTitled,
  completeNumbersIn,
  numbersIn,
  placeOfRow,
  type SavedTable,
  type TableSource,
} from './text-tables/saved-table.js';
export { parseSof, type SofEntry, SofError } from './sof.js';
export {
  type Column,
  type ColumnValues,
  findColumn,
  numericColumn,
  type Table,
  tableOf,
  type TypedArray,
} from './table.js';
export { addColumn, type ColumnDefinition, columnNumber } from './tables/column-definition.js';
export { type CreateOptions, createTable } from './tables/create-table.js';
export { displayValue } from './tables/display-format.js';
export { printTable } from './tables/print-table.js';
export { addColumnToFile, convertTable, openTable, type TableChoice, writeTable } from './tables/table-file.js';
export type { TableFormat } from './tables/table-formats.js';
export { TableError } from './text-tables/build-column.js';
export { readEcsv } from './text-tables/read-ecsv.js';
export { readVotable } from './text-tables/read-votable.js';
export { decodeText } from './text.js';
export type { TableMeta } from './text-tables/cells.js';
export { writeCsv } from './text-tables/write-csv.js';
export { writeEcsv } from './text-tables/write-ecsv.js';
export { type VotableOptions, writeVotable } from './text-tables/write-votable.js';
export { type PixelEdit, readPixelList, SetPixelsError } from './setpix/pixel-list.js';
export { type EditedFile, type NamedFile, setPixels, type SetPixelsOptions } from './setpix/set-pixels.js';
export { type ColumnCall, ColumnCallError, needsWidths, parseColumnCall } from './starbase/column-call.js';
export { projectColumns, type ProjectOptions, streamColumns } from './starbase/project-columns.js';
export { StarbaseError } from './starbase/layout.js';
export { looksLikeStarbase, readStarbase } from './starbase/read-starbase.js';
export { type StarbaseOptions, writeStarbase } from './starbase/write-starbase.js';
export { readVectorFits, type VectorFitsOptions, writeVectorFits } from './vector-fits.js';
export { readVectorText, writeVectorText } from './vector-text.js';
