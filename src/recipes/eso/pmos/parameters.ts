import { Type, type Static } from 'typebox';
import { WAVELENGTH_PARAMETERS } from '../../products/spectrum-file.js';
import { BEST_SCIENCE_PARAMETERS, SCIENCE_PARAMETERS } from '../science/parameters.js';

const { skyalign, flatfield, skymedian, skylocal, slit_margin, ext_radius, cont_radius, ext_mode } = SCIENCE_PARAMETERS;
const { cosmics, time_normalise } = BEST_SCIENCE_PARAMETERS;

const wavelength = (description: string) => Type.Number({ default: 0, minimum: 0, maximum: 30000, description });

/** There is no global sky: the sky is polarised, so each beam needs its own. */
export const PMOS_PARAMETERS = Type.Object({
  dispersion: Type.Number({
    default: 0,
    minimum: 0,
    maximum: 10000,
    description:
      'The width of a bin of the Stokes parameters, in Angstrom, divided by the detector’s binning. 0: that of the calibration.',
  }),
  startwavelength: wavelength('The blue end of the Stokes parameters, in Angstrom. 0: that of the calibration.'),
  endwavelength: wavelength('The red end of the Stokes parameters, in Angstrom. 0: that of the calibration.'),
  // Wavelengths that differ between exposures make false polarisation on every line.
  skyalign: Type.Integer({ ...skyalign, default: 0 }),
  flatfield,
  skymedian: Type.Boolean({
    ...skymedian,
    description: 'Subtract each beam’s median at each wavelength. Needs skylocal=false.',
  }),
  skylocal,
  cosmics,
  slit_margin,
  ext_radius,
  cont_radius,
  ext_mode,
  match_tolerance: Type.Number({
    default: 5,
    exclusiveMinimum: 0,
    description: 'Pixels along the slit by which an object may differ between beams and exposures.',
  }),
  time_normalise,
  chromatism: Type.Boolean({
    default: true,
    description: 'Take the half-wave plate’s zero angle, from RETARDER_WAVEPLATE_CHROMATISM, out of Q and U.',
  }),
  wollaston: Type.Boolean({
    default: true,
    description: 'The ordinary beam is the upper one. False reverses the signs of Q, U and V.',
  }),
  position_angle: Type.Optional(
    Type.Number({
      minimum: -360,
      maximum: 360,
      description: 'Degrees from north through east to the slit. Unset: ESO ADA POSANG.',
    }),
  ),
  qc: Type.Boolean({ default: true, description: 'Check a standard star against STD_PMOS_TABLE.' }),
  ...WAVELENGTH_PARAMETERS,
});

export type PmosParameters = Static<typeof PMOS_PARAMETERS>;
