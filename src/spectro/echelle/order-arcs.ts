import { FLAT_SURFACE } from '../../numeric/surface.js';
import type { Frame } from '../detector/frame.js';
import { Flag } from '../detector/mask.js';
import { gather } from '../slits/slit-grid.js';
import { measureSlitArc, type SlitArc } from '../wavelength/solve-slit.js';
import type { EchelleFlat } from './echelle-flat.js';
import { cutOrder, orderStrips, subtractScatteredLight } from './order-strip.js';

const TOO_BRIGHT = Flag.saturated | Flag.nonlinear;

/** The arc's spectrum in each order of the flat, with the tilt of its lines if a slit feeds them. It alters `frame`. */
export function measureOrderArcs(frame: Frame, flat: EchelleFlat): SlitArc[] {
  const strips = orderStrips(flat.slits);
  subtractScatteredLight(frame, strips);
  if (flat.feed === 'slit') return flat.slits.map((slit) => measureSlitArc(frame, slit, flat));
  return strips.map((strip) => {
    const { columns, rows, data, mask } = cutOrder(frame, strip, flat);
    const profile = gather(strip.grid, flat.profile, flat.width, new Float32Array(data.length));
    const saturated = new Uint8Array(columns);
    // The weights do not follow the signal, so that a bright line keeps the shape of a faint one.
    const flux = new Float64Array(columns).map((_, column) => {
      let [total, norm] = [0, 0];
      for (let i = column * rows, end = i + rows; i < end; i++) {
        if (mask[i] & ~TOO_BRIGHT) continue;
        if (mask[i] && profile[i] > 0.01) saturated[column] = 1;
        total += profile[i] * data[i];
        norm += profile[i] * profile[i];
      }
      return total / norm;
    });
    return { slit: strip.slit, tilt: FLAT_SURFACE, rmsPixels: 0, lines: 0, flux, saturated };
  });
}
