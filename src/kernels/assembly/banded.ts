// A symmetric matrix of doubles is held as `band[i * width + k] = A[i][i + k]`. Each call is one task.

function entry(values: usize, index: i32): f64 {
  return load<f64>(values + (index << 3));
}

function setEntry(values: usize, index: i32, value: f64): void {
  store<f64>(values + (index << 3), value);
}

function eliminateRow(row: usize, width: i32, reach: i32): void {
  const pivot = entry(row, 0);
  setEntry(row, 0, 1 / pivot);
  for (let k = 1; k < reach; k++) {
    const factor = entry(row, k) / pivot;
    const target = k * width - k;
    for (let j = k; j < reach; j++) setEntry(row, target + j, entry(row, target + j) - factor * entry(row, j));
    setEntry(row, k, factor);
  }
}

export function factorBanded(band: usize, entries: usize, _tasks: i32, size: i32, width: i32, leastPivot: f64): void {
  memory.copy(entries, band, (size * width) << 3);
  for (let i = 0; i < size; i++) {
    const row = entries + ((i * width) << 3);
    if (entry(row, 0) > leastPivot * abs(entry(band, i * width))) eliminateRow(row, width, min(width, size - i));
    else memory.fill(row, 0, width << 3);
  }
}

export function solveBanded(entries: usize, solution: usize, _tasks: i32, size: i32, width: i32): void {
  for (let i = 0; i < size; i++) {
    const known = entry(solution, i);
    for (let k = 1, reach = min(width, size - i); k < reach; k++)
      setEntry(solution, i + k, entry(solution, i + k) - entry(entries, i * width + k) * known);
  }
  for (let i = size - 1; i >= 0; i--) {
    let value = entry(solution, i) * entry(entries, i * width);
    for (let k = 1, reach = min(width, size - i); k < reach; k++)
      value -= entry(entries, i * width + k) * entry(solution, i + k);
    setEntry(solution, i, value);
  }
}

export function invertBanded(entries: usize, inverse: usize, _tasks: i32, size: i32, width: i32): void {
  memory.fill(inverse, 0, (size * width) << 3);
  for (let i = size - 1; i >= 0; i--) {
    const row = i * width;
    const reach = min(width, size - i);
    for (let j = reach - 1; j >= 0; j--) {
      let value = j == 0 ? entry(entries, row) : 0;
      for (let k = 1; k < reach; k++)
        value -= entry(entries, row + k) * entry(inverse, k < j ? row + k * width + j - k : row + j * width + k - j);
      setEntry(inverse, row + j, value);
    }
  }
}

/** Takes the matrix times `solution` from `rest`. */
export function subtractBanded(band: usize, solution: usize, rest: usize, _tasks: i32, size: i32, width: i32): void {
  for (let i = 0; i < size; i++) {
    let value = entry(rest, i);
    for (let k = 0; k < width && i + k < size; k++) value -= entry(band, i * width + k) * entry(solution, i + k);
    for (let k = 1; k < width && k <= i; k++) value -= entry(band, (i - k) * width + k) * entry(solution, i - k);
    setEntry(rest, i, value);
  }
}
