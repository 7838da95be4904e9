import { findColumn, numericColumn, tableOf, type Column, type Table } from '../../../formats/index.js';
import { sampleAt } from '../../../numeric/interpolate.js';
import { clamp, median } from '../../../numeric/statistics.js';
import type { ExtractedObject } from '../../../spectro/extract/extract-frame.js';
import { middleOf } from '../../../spectro/extract/source.js';
import type { MaskDescription, MaskSlit } from '../../../spectro/masks/description.js';
import { columnOfWavelength, rowOfCoordinate } from '../../../spectro/rectify/layout.js';
import { objectIntervals, peakOf } from '../../../spectro/sky/crowding.js';
import { slitLength } from '../../../spectro/slits/slit.js';
import { slitLocationColumns, type EsoSlit } from '../geometry-tables.js';
import type { EsoCalibrations } from '../read-calibrations.js';
import { maskToSky, pointOnSlit } from './on-the-sky.js';
import type { ScienceParameters } from './parameters.js';
import { extractionRadius, solutionOf, type ScienceReduction } from './reduce-exposure.js';

/** An object where ESO's tables put it. */
export interface ListedObject {
  solution: EsoSlit;
  object: ExtractedObject;
  /** Its place along the slit, from 0 at the lower end to 1. */
  share: number;
  /** Its rectified row at the reference wavelength, and the first and last that belong to it. */
  centre: number;
  start: number;
  end: number;
}

/** How many FWHM on each side of the trace the engine uses when no radius is set: for an aperture, and for a profile. */
const FWHM_USED = [1.6, 3];

export function maskSlitOf(mask: MaskDescription | undefined, { slit, beam }: EsoSlit): MaskSlit | undefined {
  return mask?.slits.find((each) => each.id === slit.id && each.beam === beam);
}

/** All objects in rising rectified row, which is the order of the rows of the reduced images. */
export function listObjects(
  { slits, raw, calibrations }: ScienceReduction,
  parameters: ScienceParameters,
): ListedObject[] {
  const listed = slits.flatMap((slit) => {
    const solution = solutionOf(slit);
    const { position, length } = solution.rows;
    const reach = slitLength(solution.slit) / 2 - parameters.slit_margin;
    const column = columnOfWavelength(solution, calibrations.grid.reference) - solution.slit.start;
    const peaks = slit.objects.map((object) => ({
      ...peakOf(object),
      position: Number.isNaN(column) ? middleOf(object.source.centre) : sampleAt(object.source.centre, column),
    }));
    const radius = (k: number): number =>
      extractionRadius(raw, parameters) ?? FWHM_USED[parameters.ext_mode] * median(slit.objects[k].source.fwhm);
    return objectIntervals(peaks, [-reach, reach], radius).map((ends, k) => {
      const rows = ends.map((s) => clamp(Math.round(rowOfCoordinate(solution, s)), position, position + length - 1));
      return {
        solution,
        object: slit.objects[k],
        share: 0.5 + peaks[k].position / slitLength(solution.slit),
        centre: rowOfCoordinate(solution, peaks[k].position),
        start: Math.min(...rows),
        end: Math.max(...rows),
      };
    });
  });
  return listed.sort((a, b) => a.centre - b.centre);
}

/** SLIT_LOCATION as it was given, with the ID and first row of each slit; or made anew if it lacks the rows. */
function slitsOf({ slitTable, dialect, solutions, grid }: EsoCalibrations): {
  columns: Column[];
  ids: Float64Array;
  positions: Float64Array;
} {
  const table =
    slitTable && findColumn(slitTable, 'position')
      ? slitTable
      : tableOf(slitLocationColumns(dialect, solutions, grid.reference));
  return { columns: table.columns, ids: numericColumn(table, 'slit_id'), positions: numericColumn(table, 'position') };
}

/** The slits with their objects: `object_1` is the one in the highest row. */
export function objectTable({ calibrations, mask }: ScienceReduction, objects: readonly ListedObject[]): Table {
  const { columns, ids, positions } = slitsOf(calibrations);
  const bySlit = Array.from(ids, (id, row) =>
    objects
      .filter(
        ({ solution: { slit, rows } }) =>
          slit.id === id && (rows.position === positions[row] || ids.indexOf(id) === ids.lastIndexOf(id)),
      )
      .reverse(),
  );
  const ranks = Array.from({ length: Math.max(1, ...bySlit.map(({ length }) => length)) }, (_, k) => k);
  const cells = (k: number, of: (listed: ListedObject) => number | undefined, absent: number): number[] =>
    bySlit.map((listed) => (k < listed.length ? of(listed[k]) : undefined) ?? absent);
  const rows = (name: string, k: number, of: (listed: ListedObject) => number): Column => ({
    name: `${name}_${k + 1}`,
    unit: 'pixel',
    nullValue: -1,
    values: Int32Array.from(cells(k, of, -1)),
  });
  const toSky = maskToSky(mask);
  const onSky = ({ solution, share }: ListedObject) => {
    const slit = maskSlitOf(mask, solution);
    return slit && toSky?.(pointOnSlit(slit, share));
  };
  return tableOf([
    ...columns,
    ...ranks.flatMap((k) => [
      { name: `object_${k + 1}`, values: Float64Array.from(cells(k, ({ centre }) => centre, NaN)) },
      rows('start', k, ({ start }) => start),
      rows('end', k, ({ end }) => end),
      rows('row', k, (listed) => objects.indexOf(listed)),
    ]),
    ...ranks.flatMap((k) =>
      (['ra', 'dec'] as const).map((axis) => ({
        name: `${axis}_${k + 1}`,
        unit: 'deg',
        values: Float64Array.from(cells(k, (listed) => onSky(listed)?.[axis], NaN)),
      })),
    ),
  ]);
}
