/** Integers held as float64, because sums over a tile of 32-bit pixels outgrow 32 bits. */
export interface Grid {
  width: number;
  height: number;
  values: Float64Array;
}

/** A length after it is halved, rounding up, `times` times. */
export const shrink = (length: number, times: number): number => Math.ceil(length / 2 ** times);

/** How often both sides must be halved to reach one cell. */
export const halvings = (width: number, height: number): number => 32 - Math.clz32(Math.max(width, height, 1) - 1);

/** To the nearest multiple of a power of two, halves away from zero. */
function roundTo(value: number, step: number): number {
  const raised = value + (value >= 0 ? step >> 1 : (step - 1) >> 1);
  return raised - (raised & (step - 1));
}

/**
 * Doubles the resolution once. The `width` x `height` corner holds the sums of 2 x 2 cells in one quadrant and their
 * differences in the others. The encoder rounded away the low bits that the parity of the other terms implies.
 */
function expand(
  { values, width: stride }: Grid,
  { width, height, level }: { width: number; height: number; level: number },
) {
  const coefficients = values.slice(0, height * stride);
  const [halfWidth, halfHeight] = [shrink(width, 1), shrink(height, 1)];
  const unit = 1 << level;
  const divisor = level === 0 ? 4 : 2;
  for (let y = 0; y < height; y += 2) {
    for (let x = 0; x < width; x += 2) {
      const [hasRight, hasTop] = [x + 1 < width, y + 1 < height];
      const from = (y >> 1) * stride + (x >> 1);
      const cross = hasRight && hasTop ? roundTo(coefficients[from + halfHeight * stride + halfWidth], unit) : 0;
      const lowBit = cross & unit;
      let alongX = hasRight ? roundTo(coefficients[from + halfWidth], 2 * unit) : 0;
      let alongY = hasTop ? roundTo(coefficients[from + halfHeight * stride], 2 * unit) : 0;
      alongX += alongX >= 0 ? -lowBit : lowBit;
      alongY += alongY >= 0 ? -lowBit : lowBit;
      const nextBit = (cross ^ alongX ^ alongY) & (2 * unit);
      const sum = coefficients[from] + (coefficients[from] < 0 && lowBit === 0 ? nextBit : lowBit - nextBit);

      const to = y * stride + x;
      values[to] = Math.floor((sum - alongX - alongY + cross) / divisor);
      if (hasRight) values[to + 1] = Math.floor((sum + alongX - alongY - cross) / divisor);
      if (hasTop) values[to + stride] = Math.floor((sum - alongX + alongY - cross) / divisor);
      if (hasRight && hasTop) values[to + stride + 1] = Math.floor((sum + alongX + alongY + cross) / divisor);
    }
  }
}

/** Turns the coefficients of the H-transform, a two-dimensional integer Haar transform, back into pixels. */
export function invertHTransform(grid: Grid): void {
  const levels = halvings(grid.width, grid.height);
  if (levels > 0) grid.values[0] = roundTo(grid.values[0], 2 << levels);
  for (let level = levels - 1; level >= 0; level--) {
    expand(grid, { width: shrink(grid.width, level), height: shrink(grid.height, level), level });
  }
}
