import { airToVacuum, vacuumToAir } from '../../spectro/wavelength/medium.js';
import type { PlotCanvas } from '../plot/index.js';

type Line = readonly [name: string, vacuum: number];

const inAir = (name: string, ...waves: number[]): Line[] => waves.map((air) => [name, airToVacuum(air)]);
const inVacuum = (name: string, ...waves: number[]): Line[] => waves.map((vacuum) => [name, vacuum]);

const BALMER = [...inAir('Hα', 6562.8), ...inAir('Hβ', 4861.33), ...inAir('Hγ', 4340.47), ...inAir('Hδ', 4101.74)];

/** Rest wavelengths. Where labels would overlap, the earlier line keeps its own. */
export const LINE_SETS = {
  emission: [
    ...BALMER,
    ...inVacuum('Lyα', 1215.67),
    ...inVacuum('N V', 1238.82, 1242.8),
    ...inVacuum('Si IV', 1393.76, 1402.77),
    ...inVacuum('C IV', 1548.2, 1550.78),
    ...inVacuum('He II', 1640.42),
    ...inVacuum('C III]', 1908.73),
    ...inVacuum('Mg II', 2796.35, 2803.53),
    ...inAir('[O II]', 3726.03, 3728.82),
    ...inAir('[Ne III]', 3868.76),
    ...inAir('[O III]', 5006.84, 4958.91, 4363.21),
    ...inAir('He II', 4685.7),
    ...inAir('He I', 5875.62, 6678.15),
    ...inAir('[O I]', 6300.3),
    ...inAir('[N II]', 6583.45, 6548.05),
    ...inAir('[S II]', 6716.44, 6730.82),
    ...inAir('[Ar III]', 7135.79),
    ...inAir('[S III]', 9068.6, 9530.6),
  ],
  absorption: [
    ...BALMER,
    ...inVacuum('Mg II', 2796.35, 2803.53),
    ...inAir('Ca K', 3933.66),
    ...inAir('Ca H', 3968.47),
    ...inAir('G band', 4304.4),
    ...inAir('Mg b', 5183.6, 5172.68, 5167.32),
    ...inAir('Na D', 5889.95, 5895.92),
    ...inAir('Ca II', 8498.02, 8542.09, 8662.14),
  ],
} as const satisfies Record<string, Line[]>;

export interface Marker {
  name: string;
  wave: number;
}

/** The shift is made in vacuum: the air is at the telescope, not at the source. */
export function markersAt(lines: readonly Line[], redshift: number, medium: 'air' | 'vacuum'): Marker[] {
  return lines
    .map(([name, rest]) => ({ name, wave: rest * (1 + redshift) }))
    .filter(({ wave }) => medium === 'vacuum' || wave > 2000)
    .map(({ name, wave }) => ({ name, wave: medium === 'air' ? vacuumToAir(wave) : wave }));
}

export function drawMarkers({ context, toX, width, height, color }: PlotCanvas, markers: readonly Marker[]): void {
  const labelled: number[] = [];
  context.fillStyle = context.strokeStyle = color('--muted');
  context.lineWidth = 1;
  context.setLineDash([2, 4]);
  for (const { name, wave } of markers) {
    const at = toX(wave);
    if (at < 0 || at > width) continue;
    context.beginPath();
    context.moveTo(at, 0);
    context.lineTo(at, height);
    context.stroke();
    if (labelled.some((other) => Math.abs(other - at) < 14)) continue;
    labelled.push(at);
    context.save();
    context.translate(at - 3, 3);
    context.rotate(-Math.PI / 2);
    context.textAlign = 'right';
    context.fillStyle = color('--text');
    context.fillText(name, 0, 0);
    context.restore();
  }
  context.setLineDash([]);
}
