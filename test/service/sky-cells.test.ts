import fc from 'fast-check';
import { expect, it } from 'vitest';
import { cellsOfCone, cellsOfPoint } from '../../src/service/search/sky-cells.js';

const RADIAN = Math.PI / 180;
const between = (least: number, most: number) => fc.integer({ min: least * 1e4, max: most * 1e4 }).map((n) => n / 1e4);

it('covers the rim of any cone', () => {
  const ra = fc.oneof(between(0, 360), between(0, 1), between(359, 360));
  const dec = fc.oneof(between(-90, 90), between(88, 90), between(-90, -88));
  const radius = fc.oneof(between(0, 1), between(0, 30));
  const property = fc.property(fc.record({ ra, dec, radius }), between(0, 360), (cone, bearing) => {
    const [d, r, b] = [cone.dec * RADIAN, cone.radius * RADIAN, bearing * RADIAN];
    const x = Math.cos(d) * Math.cos(r) - Math.sin(d) * Math.sin(r) * Math.cos(b);
    const y = Math.sin(r) * Math.sin(b);
    const z = Math.sin(d) * Math.cos(r) + Math.cos(d) * Math.sin(r) * Math.cos(b);
    const point = cellsOfPoint(
      (cone.ra + Math.atan2(y, x) / RADIAN + 360) % 360,
      Math.atan2(z, Math.hypot(x, y)) / RADIAN,
    );
    const cells = cellsOfCone(cone);
    expect(cells ? point.some((cell) => cells.includes(cell)) : cone.radius > 10).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
