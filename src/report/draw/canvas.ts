import { writePng } from '../../formats/index.js';
import { glyphOf } from './font.js';
import { INK, PALETTE, WHITE } from './palette.js';

export function textWidth(text: string): number {
  let width = 0;
  for (const character of text) width += glyphOf(character).width;
  return width;
}

/** Whole pixels from the top left. What falls outside is left out. */
export class Canvas {
  readonly pixels: Uint8Array;
  readonly palette = PALETTE;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Uint8Array(width * height).fill(INK.paper);
  }

  box(left: number, top: number, width: number, height: number, ink: number): void {
    const start = Math.max(0, left);
    const end = Math.min(this.width, left + width);
    const bottom = Math.min(this.height, top + height);
    for (let y = Math.max(0, top); y < bottom; y++)
      for (let x = start; x < end; x++) this.pixels[y * this.width + x] = ink;
  }

  /** `anchor` is the share of the text that lies left of `x`. Upright text reads upwards, and that share lies below `y`. */
  text(text: string, x: number, y: number, anchor = 0, upright = false): void {
    let along = -Math.round(anchor * textWidth(text));
    for (const character of text) {
      const { width, pixels } = glyphOf(character);
      for (let i = 0; i < pixels.length; i++) {
        if (pixels[i] === WHITE) continue;
        const forward = along + (i % width);
        const down = Math.floor(i / width);
        const column = upright ? x + down : x + forward;
        if (column >= 0 && column < this.width)
          this.pixels[(upright ? y - forward : y + down) * this.width + column] = pixels[i];
      }
      along += width;
    }
  }

  png(): Uint8Array {
    return writePng(this);
  }
}
