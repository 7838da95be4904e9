/** Gaussians of one sigma at these 0-based pixels. */
export function artificialSpectrum(
  lines: readonly { pixel: number; height: number }[],
  length: number,
  sigma: number,
): Float64Array {
  const spectrum = new Float64Array(length);
  for (const { pixel, height } of lines) {
    const last = Math.min(length - 1, pixel + 5 * sigma);
    for (let i = Math.max(0, Math.ceil(pixel - 5 * sigma)); i <= last; i++) {
      spectrum[i] += height * Math.exp(-0.5 * ((i - pixel) / sigma) ** 2);
    }
  }
  return spectrum;
}
