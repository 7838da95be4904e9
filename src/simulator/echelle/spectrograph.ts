import type { DetectorOptions } from '../options.js';
import type { EchelleOptics } from './options.js';

/** Where a grating used at its blaze angle, a cross-disperser and a camera put each order and wavelength. */
export class Spectrograph {
  /** Rising. */
  readonly orders: number[];
  private readonly blazeAngle: number;
  private readonly half: number;

  constructor(
    readonly optics: EchelleOptics,
    readonly detector: Pick<DetectorOptions, 'length' | 'height'>,
  ) {
    const [lowest, highest] = optics.orders;
    this.orders = Array.from({ length: highest - lowest + 1 }, (_, k) => lowest + k);
    this.blazeAngle = Math.atan(optics.blazeTangent);
    this.half = (detector.length - 1) / 2;
  }

  /** The grating equation, on the order's centre. */
  wavelengthAt(order: number, x: number): number {
    const { gratingConstant, focalLength, blazeShift, distortion } = this.optics;
    const offAxis = x - this.half - blazeShift + distortion * (x / this.half - 1) ** 3;
    const diffracted = this.blazeAngle + Math.atan(offAxis / focalLength);
    return (gratingConstant / order) * 0.5 * (1 + Math.sin(diffracted) / Math.sin(this.blazeAngle));
  }

  /** Angstrom per pixel. */
  dispersionAt(order: number, x: number): number {
    return this.wavelengthAt(order, x + 0.5) - this.wavelengthAt(order, x - 0.5);
  }

  /** The y of the order's centre. */
  centreAt(order: number, x: number): number {
    const { gratingConstant, orders, rows, bow, crossDisperser } = this.optics;
    const deflection = (wavelength: number) => (crossDisperser === 'prism' ? wavelength ** -2 : wavelength);
    const [red, blue] = orders.map((each) => deflection(gratingConstant / each));
    const share = (deflection(this.wavelengthAt(order, x)) - red) / (blue - red);
    return rows[0] + share * (rows[1] - rows[0]) + bow * (x / this.half - 1) ** 2;
  }

  /** The x at which the wavelength of a pixel, `s` above the order's centre, crosses that centre. */
  spectralCoordinate(x: number, s: number): number {
    const { tilt, tiltChange, curvature } = this.optics;
    return x - (tilt + tiltChange * (x / this.half - 1)) * s - curvature * s * s;
  }

  /** Electrons in this order for each photon on the mirror: one groove's diffraction under a broad envelope. */
  efficiency(order: number, wavelength: number): number {
    const { gratingConstant, orders, peakEfficiency, dimmed } = this.optics;
    const phase = Math.PI * (order - gratingConstant / wavelength);
    const blaze = phase === 0 ? 1 : (Math.sin(phase) / phase) ** 2;
    const [red, blue] = orders.map((each) => gratingConstant / each);
    const envelope = Math.exp(-0.5 * ((wavelength - (0.6 * red + 0.4 * blue)) / (0.6 * (red - blue))) ** 2);
    return peakEfficiency * envelope * blaze * (dimmed[order] ?? 1);
  }
}
