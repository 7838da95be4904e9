// Kernels trust their arguments, so these checks stand between a caller's slip and another task's memory.

export function checkLength(name: string, values: { length: number }, expected: number): void {
  if (values.length !== expected) throw new RangeError(`${name} has ${values.length} values, not ${expected}.`);
}

export function checkInteger(name: string, value: number, least: number, most = 2 ** 31 - 1): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}.`);
  }
}

export function checkPositive(name: string, value: number): void {
  if (!(value > 0)) throw new RangeError(`${name} must be above zero, not ${value}.`);
}

export interface Pixels {
  width: number;
  height: number;
  data: Float32Array;
}

export function checkImage({ width, height, data }: Pixels): void {
  checkInteger('width', width, 0);
  checkInteger('height', height, 0);
  checkLength('The image', data, width * height);
}
