import { checkChoice, illegal } from './checks.js';
import { create } from './elements.js';

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

const windowedSinc = (level: number) => (x: number) =>
  x < 1 ? sinc(x) * (level + (1 - level) * Math.cos(Math.PI * x)) : 0;

const STEEPNESS = 5;

/** The Fourier transform, in closed form, of a pass band whose edges at the Nyquist frequency are hyperbolic tangents. */
function tanhKernel(x: number): number {
  const u = (Math.PI ** 2 * x) / STEEPNESS;
  return (sinc(x) * (u === 0 ? 1 : u / Math.sinh(u))) / (1 - Math.exp(-2 * STEEPNESS));
}

const KERNELS = {
  tanh: tanhKernel,
  sinc,
  sinc2: (x: number) => sinc(x) ** 2,
  lanczos: (x: number) => (x < 2 ? sinc(x) * sinc(x / 2) : 0),
  hamming: windowedSinc(0.54),
  hann: windowedSinc(0.5),
  nearest: (x: number) => (x < 0.5 ? 1 : 0),
};

export type KernelName = keyof typeof KERNELS;

/** An interpolation kernel at `length` evenly spaced distances, from 0 to `radius` pixels. */
export function kernelProfile(length: number, radius: number, kernel: KernelName = 'tanh'): Float64Array {
  checkChoice('kernel', kernel, Object.keys(KERNELS));
  if (!(radius > 0 && radius < Infinity)) throw illegal(`The radius must be positive and finite, not ${radius}.`);
  const step = radius / Math.max(1, length - 1);
  return create(length).map((_, i) => KERNELS[kernel](i * step));
}
