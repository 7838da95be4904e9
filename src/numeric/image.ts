/** Row-major pixels: (x, y) is `data[y * width + x]`, with pixel centres on integers from 0. */
export interface Image {
  width: number;
  height: number;
  data: Float32Array;
}

export function createImage(width: number, height: number, fill = 0): Image {
  const data = new Float32Array(width * height);
  return { width, height, data: fill === 0 ? data : data.fill(fill) };
}
