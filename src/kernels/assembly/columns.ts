function copyRuns<T>(box: usize, pitch: i32, grid: usize, rows: i32, columns: i32, runs: usize, toGrid: bool): void {
  const size = sizeof<T>();
  const step = pitch * size;
  for (let column = 0; column < columns; column++) {
    const run = runs + 12 * column;
    const low = load<i32>(run, 4);
    const end = grid + (column * rows + load<i32>(run, 8)) * size;
    let inBox = box + ((load<i32>(run) + low) * pitch + column) * size;
    let onGrid = grid + (column * rows + low) * size;
    if (toGrid) for (; onGrid < end; onGrid += size, inBox += step) store<T>(onGrid, load<T>(inBox));
    else for (; onGrid < end; onGrid += size, inBox += step) store<T>(inBox, load<T>(onGrid));
  }
}

/** `runs` holds for each column the row of the box at which its row 0 lies, and its first and end row. */
export function copyColumns(
  box: usize,
  pitch: i32,
  grid: usize,
  rows: i32,
  columns: i32,
  runs: usize,
  elementBytes: i32,
  toGrid: bool,
): void {
  if (elementBytes == 4) copyRuns<u32>(box, pitch, grid, rows, columns, runs, toGrid);
  else copyRuns<u16>(box, pitch, grid, rows, columns, runs, toGrid);
}
