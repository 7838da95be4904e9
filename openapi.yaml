openapi: 3.1.0
info:
  title: slitworks
  version: 0.1.0
  description: Turns raw astronomical spectrograph frames into calibrated spectra.
  license:
    name: BSD-3-Clause
    identifier: BSD-3-Clause
components:
  schemas:
    bias.parameters:
      type: object
      required:
        - stack
        - kappa
        - denoise
      properties:
        stack:
          enum:
            - ksigma
            - median
            - mean
          default: ksigma
          description: How frames are combined. ksigma is the mean of the values that agree with the median within their noise.
        kappa:
          type: number
          default: 5
          minimum: 1
          maximum: 100
          description: Values further than this many sigma from the median are left out of a ksigma stack.
        denoise:
          type: boolean
          default: true
          description: Keep only the pattern that stands above the stack’s own noise, so that the master adds none.
      additionalProperties: false
    coadd.parameters:
      type: object
      required:
        - average
        - scale
        - reject
        - grid
        - match
      properties:
        average:
          enum:
            - weighted
            - mean
            - median
          default: weighted
          description: How each row is combined. The weights are inverse variances, smoothed along the spectrum.
        scale:
          enum:
            - none
            - first
            - brightest
          default: none
          description: Multiply each spectrum by one factor, to the level of this one.
        reject:
          type: number
          default: 5
          minimum: 0
          maximum: 100
          description: Narrow features of one spectrum that stand this many sigma from the others are left out. 0 is off.
        grid:
          enum:
            - first
            - linear
            - log
          default: first
          description: The rows of the result. first is the first spectrum’s, carried on by those of other arms.
        step:
          type: number
          minimum: 0.001
          description: "Angstrom a row for a linear grid, km/s for log. Unset: the finest spectrum’s median pixel."
        scale_time:
          type: number
          minimum: 0.001
          description: "Seconds to which counts are scaled. Unset: the total exposure."
        match:
          enum:
            - all
            - position
          default: all
          description: Whether all the spectra are of one object, or objects are matched by position, allowing for a nod.
        medium:
          enum:
            - air
            - vacuum
          description: "The medium of the wavelengths. Unset: that of the (first) spectrum."
        frame:
          enum:
            - topocentric
            - barycentric
          description: "The frame of rest of the wavelengths. Unset: that of the (first) spectrum."
      additionalProperties: false
    column.parameters:
      type: object
      required:
        - columns
      properties:
        columns:
          type: string
          default: ""
          maxLength: 4000
          description: The options and columns of the command column, with blanks between them, but for -i and -o.
      additionalProperties: false
    dark.parameters:
      type: object
      required:
        - stack
        - kappa
      properties:
        stack:
          enum:
            - ksigma
            - median
            - mean
          default: ksigma
          description: How frames are combined. ksigma is the mean of the values that agree with the median within their noise.
        kappa:
          type: number
          default: 5
          minimum: 1
          maximum: 100
          description: Values further than this many sigma from the median are left out of a ksigma stack.
      additionalProperties: false
    echelle_extract.parameters:
      type: object
      required:
        - method
        - cosmics
        - sky
        - align_blaze
        - normalise
        - continuum_spacing
        - medium
        - frame
      properties:
        method:
          enum:
            - optimal
            - aperture
          default: optimal
          description: Weight the pixels by the source’s profile, or sum them evenly.
        cosmics:
          type: boolean
          default: true
          description: Reject cosmic rays.
        sky:
          type: boolean
          default: true
          description: Subtract the sky where a slit shows it beside the source.
        align_blaze:
          type: boolean
          default: true
          description: Tilt the flat’s blazes, smoothly from order to order, so that the source’s overlaps agree.
        normalise:
          type: boolean
          default: false
          description: Also write the merged spectrum over its continuum.
        continuum_spacing:
          type: number
          default: 500
          minimum: 20
          maximum: 100000
          description: Rows between the knots of the continuum. A line about as broad is taken for continuum.
        medium:
          enum:
            - air
            - vacuum
          default: air
          description: The medium of the wavelengths.
        frame:
          enum:
            - topocentric
            - barycentric
          default: topocentric
          description: The frame of rest of the wavelengths.
      additionalProperties: false
    echelle_flat.parameters:
      type: object
      required:
        - stack
        - kappa
      properties:
        stack:
          enum:
            - ksigma
            - median
            - mean
          default: ksigma
          description: How frames are combined. ksigma is the mean of the values that agree with the median within their noise.
        kappa:
          type: number
          default: 8
          minimum: 1
          maximum: 100
          description: Values further than this many sigma from the median are left out of a ksigma stack.
        knot_spacing:
          type: number
          minimum: 4
          maximum: 10000
          description: "Pixels between the knots of the blaze; finer structure counts as detector response. Unset: a fortieth of
            the detector, and at least 24."
      additionalProperties: false
    echelle_response.parameters:
      type: object
      required:
        - paccuracy
        - inverse
        - plain_ratio
        - order_knots
        - response_ignore
      properties:
        paccuracy:
          type: number
          default: 60
          exclusiveMinimum: 0
          maximum: 648000
          description: Pointing accuracy in arcseconds. Exactly one catalogue star must lie within it.
        star:
          type: string
          maxLength: 60
          description: "A catalogue star’s name. Unset: by the position."
        inverse:
          type: boolean
          default: false
          description: RESPONSE_CURVE holds catalogue over spectrum.
        plain_ratio:
          type: boolean
          default: false
          description: RESPONSE_CURVE divides the values as they are, with no allowance for time, gain, bin or extinction.
        order_knots:
          type: integer
          default: 8
          minimum: 2
          maximum: 25
          description: Knots of each order’s spline.
        response_ignore:
          type: string
          default: ""
          maxLength: 2000
          description: More wavelengths and ranges to leave out of the fit, such as 4471,5500-5600.
        extinction:
          enum:
            - cerro-tololo
            - kitt-peak
            - la-palma
            - la-silla
            - lick
            - mauna-kea
            - palomar
            - paranal
            - generic
          description: "A built-in extinction curve. Unset: by the site."
        mirror_diameter:
          type: number
          minimum: 0.01
          maximum: 50
          description: "Metres, for the efficiency. Unset: by the instrument."
      additionalProperties: false
    echelle_wavecal.parameters:
      type: object
      properties:
        resolving_power:
          type: number
          minimum: 1000
          maximum: 500000
          description: A rough wavelength over the width of a line, at which the search starts.
      additionalProperties: false
    export.parameters:
      type: object
      properties:
        format:
          enum:
            - csv
            - ecsv
            - votable
            - iraf
            - eso
            - fits
          description: "iraf is a linear 1-D FITS image, eso a FITS table of one row, and fits the usual table. Unset: fits."
        medium:
          enum:
            - air
            - vacuum
          description: "The medium of the wavelengths. Unset: that of the (first) spectrum."
        frame:
          enum:
            - topocentric
            - barycentric
          description: "The frame of rest of the wavelengths. Unset: that of the (first) spectrum."
        column:
          enum:
            - flux
            - error
            - sky
            - mask
          description: "For iraf: what the image holds. Unset: flux."
        step:
          type: number
          minimum: 0.001
          description: "For iraf: Angstrom a pixel. Unset: about the median pixel."
      additionalProperties: false
    extract.parameters:
      type: object
      required:
        - method
        - line_sources
        - detection_threshold
        - slit_margin
        - sky_degree
        - cosmics
        - flexure
        - medium
        - frame
      properties:
        method:
          enum:
            - optimal
            - aperture
          default: optimal
          description: Weight the pixels by the object’s profile, or sum them evenly.
        radius:
          type: number
          minimum: 0.5
          maximum: 120
          description: "Pixels from the trace that count. Unset: 3 FWHM for optimal, 1.6 FWHM for aperture."
        positions:
          type: array
          items:
            type: number
          maxItems: 200
          description: Extract at these positions across the raw dispersion, counted from 0 as OBJPOS is, instead of searching.
        apertures:
          type: array
          items:
            type: number
          maxItems: 200
          description: "Sum evenly between each pair of positions, such as 100,130,180,190, instead of searching: for extended
            objects."
        sky_windows:
          type: array
          items:
            type: number
          maxItems: 200
          description: Take the sky only from between each pair of positions.
        line_sources:
          type: boolean
          default: true
          description: Also search for objects that show emission lines but no continuum.
        detection_threshold:
          type: number
          default: 7
          minimum: 3
          description: The least S/N of an object’s whole continuum.
        slit_margin:
          type: number
          default: 3
          minimum: 0
          maximum: 1000
          description: Pixels left out at each end of a slit.
        sky_degree:
          type: integer
          default: 2
          minimum: 0
          maximum: 2
          description: The highest degree of the sky along the slit.
        cosmics:
          type: boolean
          default: true
          description: Reject cosmic rays.
        flexure:
          type: boolean
          default: true
          description: Shift the wavelengths onto the sky lines, and a standard’s onto its own.
        medium:
          enum:
            - air
            - vacuum
          default: air
          description: The medium of the wavelengths.
        frame:
          enum:
            - topocentric
            - barycentric
          default: topocentric
          description: The frame of rest of the wavelengths.
      additionalProperties: false
    flat.parameters:
      type: object
      required:
        - stack
        - kappa
        - illumination
        - fringes
      properties:
        stack:
          enum:
            - ksigma
            - median
            - mean
          default: ksigma
          description: How frames are combined. ksigma is the mean of the values that agree with the median within their noise.
        kappa:
          type: number
          default: 8
          minimum: 1
          maximum: 100
          description: Values further than this many sigma from the median are left out of a ksigma stack.
        illumination:
          type: boolean
          default: true
          description: Also correct the transmission along the slit.
        fringes:
          type: boolean
          default: true
          description: Where the flat is fringed, count every ripple shorter than about 200 pixels as detector response.
        knot_spacing:
          type: number
          minimum: 2
          maximum: 10000
          description: "Pixels between the knots of the lamp’s spectrum; finer structure counts as detector response. Unset: 8 to
            16, by the size of the detector."
      additionalProperties: false
    fluxcal.parameters:
      type: object
      required:
        - telluric
      properties:
        telluric:
          type: boolean
          default: false
          description: Divide out the telluric bands that the standard shows.
        blocked_below:
          type: number
          minimum: 1000
          maximum: 30000
          description: "Angstrom below which no light enters; second order may fall from twice this. Unset: by the filter’s name,
            or 3200."
      additionalProperties: false
    fors_bias.parameters:
      type: object
      required:
        - stack_method
        - minrejection
        - maxrejection
        - klow
        - khigh
        - kiter
      properties:
        stack_method:
          enum:
            - average
            - wmean
            - median
            - minmax
            - ksigma
          default: ksigma
          description: How frames are combined. wmean weights each by its own noise.
        minrejection:
          type: integer
          default: 1
          minimum: 0
          maximum: 1000
          description: With minmax, how many lowest values go.
        maxrejection:
          type: integer
          default: 1
          minimum: 0
          maximum: 1000
          description: With minmax, how many highest values go.
        klow:
          type: number
          default: 5
          exclusiveMinimum: 0
          maximum: 1000
          description: With ksigma, values this many read noises below the median are left out.
        khigh:
          type: number
          default: 5
          exclusiveMinimum: 0
          maximum: 1000
          description: With ksigma, values this many read noises above the median are left out.
        kiter:
          type: integer
          default: 999
          minimum: 0
          maximum: 9999
          description: The most rounds of ksigma clipping.
      additionalProperties: false
    fors_calib.parameters:
      type: object
      required:
        - dispersion
        - peakdetection
        - wdegree
        - wradius
        - wreject
        - ignore_lines
        - used_linesets
        - cdegree
        - cmode
        - startwavelength
        - endwavelength
        - slit_ident
        - wmosmode
        - wmode
        - stack_method
        - ksigma
        - kiter
        - nonlinear_level
        - max_nonlinear_ratio
      properties:
        dispersion:
          type: number
          default: 0
          minimum: 0
          maximum: 100
          description: "Angstrom per unbinned pixel: a hint for the search, and the step of rectified images. 0: measured."
        peakdetection:
          type: number
          default: 0
          minimum: 0
          description: "The least height in adu of an arc line that locates a slit or is listed by row. 0: set by the noise."
        wdegree:
          type: integer
          default: 0
          minimum: 0
          maximum: 7
          description: "The degree of the dispersion polynomial. 0: chosen by the data."
        wradius:
          type: number
          default: 4
          minimum: 0
          maximum: 100
          description: "How far from its expected place a line is looked for, in pixels, in a slit and in each of its rows. 0: as
            usual."
        wreject:
          type: number
          default: 1
          exclusiveMinimum: 0
          maximum: 100
          description: Lines further than this many pixels from the fit are left out of it.
        ignore_lines:
          type: string
          default: ""
          pattern: ^(\s*\d+(\.\d*)?\s*(,\s*\d+(\.\d*)?\s*)*)?$
          description: Wavelengths, separated by commas. The catalog line nearest to each is left out.
        used_linesets:
          type: string
          default: standard
          pattern: ^\s*(standard|extended)\s*(,\s*(standard|extended)\s*)*$
          description: "The sets of the line catalog to use, by its column LINE_SET: standard, extended, or both."
        cdegree:
          type: integer
          default: 0
          minimum: -1
          maximum: 5
          description: "The degree of the slit edges. 0 or -1: chosen by the data."
        cmode:
          type: integer
          default: 1
          minimum: 0
          maximum: 2
          description: "Slit edges: 0 each as traced, 1 with lost ones from a model of the field, 2 all from it."
        startwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 20000
          description: "The shortest wavelength to use, in Angstrom. 0: as far as the solution holds."
        endwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 20000
          description: "The longest wavelength to use, in Angstrom. 0: as far as the solution holds."
        slit_ident:
          type: boolean
          default: true
          description: Match the slits to the mask, and give them its IDs.
        s_degree:
          type: integer
          minimum: -1
          maximum: 12
          description: The degree of a polynomial that smooths the flat along the slit; -1 for none. With this and the next four
            unset, the flat is modelled instead of smoothed, and adds less noise.
        sradius:
          type: integer
          minimum: -1
          maximum: 500
          description: The radius of a running median along the slit, used without s_degree; -1 for none.
        d_nknots:
          type: integer
          minimum: -1
          maximum: 2000
          description: The knots of a spline that smooths the flat along the dispersion; -1 for none.
        dradius:
          type: integer
          minimum: -1
          maximum: 500
          description: "The radius of a running median along the dispersion, used without d_nknots; -1 for none. Unset: 10."
        fit_threshold:
          type: number
          minimum: 0
          exclusiveMaximum: 1
          description: "Where the lamp is below this share of its peak, a smoothed flat is 1. Unset: 0.01."
        wmosmode:
          type: integer
          default: 1
          minimum: 0
          maximum: 2
          description: "The wavelength solution of a mask: 0 for each row, 1 for each slit, 2 from one model of the field."
        wmode:
          type: integer
          default: 2
          minimum: 0
          maximum: 2
          description: "The wavelength solution of a long slit: 0 for each row that shows lines, 1 for each row with the gaps
            filled, 2 one smooth model."
        stack_method:
          enum:
            - sum
            - mean
            - median
            - ksigma
          default: ksigma
          description: How the flats are combined, once they are at a common level.
        ksigma:
          type: string
          default: -8.0,8.0
          pattern: ^-?(0*[1-9]\d*(\.\d*)?|0*\.\d*[1-9]\d*), *(0*[1-9]\d*(\.\d*)?|0*\.\d*[1-9]\d*)$
          description: With ksigma, how many sigma below and above the median a value may lie.
        kiter:
          type: integer
          default: 999
          minimum: 0
          maximum: 9999
          description: The most rounds of ksigma clipping.
        nonlinear_level:
          type: number
          default: 60000
          exclusiveMinimum: 0
          description: Pixels of a flat above this many raw adu are left out.
        max_nonlinear_ratio:
          type: number
          default: 0.2
          minimum: 0
          maximum: 1
          description: A slit gets a warning if no flat is linear in more than this share of its columns.
      additionalProperties: false
    fors_normalise_flat.parameters:
      type: object
      required:
        - dispersion
        - startwavelength
        - endwavelength
        - spa_polydegree
        - sradius
        - disp_nknots
        - dradius
        - splfit_threshold
      properties:
        dispersion:
          type: number
          default: 0
          minimum: 0
          maximum: 100
          description: "The expected Angstrom per unbinned pixel. A DISP_COEFF far from it is refused. 0: any."
        startwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 20000
          description: "The shortest wavelength to use, in Angstrom. 0: as far as the solution holds."
        endwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 20000
          description: "The longest wavelength to use, in Angstrom. 0: as far as the solution holds."
        spa_polydegree:
          type: integer
          default: -1
          minimum: -1
          maximum: 12
          description: The degree of a polynomial along the slit; -1 for a running median.
        sradius:
          type: integer
          default: 10
          minimum: -1
          maximum: 500
          description: The radius of that median. -1 leaves the slit’s transmission in the flat.
        disp_nknots:
          type: integer
          default: -1
          minimum: -1
          maximum: 2000
          description: The knots of a cubic spline along the dispersion; -1 for a running median.
        dradius:
          type: integer
          default: 10
          minimum: -1
          maximum: 500
          description: The radius of that median. -1 leaves the lamp’s spectrum in the flat.
        splfit_threshold:
          type: number
          default: 0.01
          minimum: 0
          exclusiveMaximum: 1
          description: Where the lamp is below this share of its peak, it is not fitted and the flat is 1.
      additionalProperties: false
    fors_pmos_science.parameters:
      type: object
      required:
        - dispersion
        - startwavelength
        - endwavelength
        - skyalign
        - flatfield
        - skymedian
        - skylocal
        - cosmics
        - slit_margin
        - ext_radius
        - cont_radius
        - ext_mode
        - match_tolerance
        - time_normalise
        - chromatism
        - wollaston
        - qc
        - medium
        - frame
      properties:
        dispersion:
          type: number
          default: 0
          minimum: 0
          maximum: 10000
          description: "The width of a bin of the Stokes parameters, in Angstrom, divided by the detector’s binning. 0: that of
            the calibration."
        startwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 30000
          description: "The blue end of the Stokes parameters, in Angstrom. 0: that of the calibration."
        endwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 30000
          description: "The red end of the Stokes parameters, in Angstrom. 0: that of the calibration."
        skyalign:
          type: integer
          minimum: -1
          maximum: 2
          default: 0
          description: The degree of the shift of the wavelengths onto the sky lines; -1 for no shift.
        flatfield:
          type: boolean
          default: true
          description: Divide by the normalised flat, which must then be an input.
        skymedian:
          type: boolean
          default: false
          description: Subtract each beam’s median at each wavelength. Needs skylocal=false.
        skylocal:
          type: boolean
          default: true
          description: Fit each slit’s own sky on the detector pixels.
        cosmics:
          type: boolean
          default: true
          description: Reject cosmic rays.
        slit_margin:
          type: integer
          default: 3
          minimum: 0
          maximum: 1000
          description: Pixels left out at each end of a slit.
        ext_radius:
          type: integer
          default: 12
          minimum: 1
          maximum: 1000
          description: The greatest distance from the trace that is extracted, in unbinned pixels.
        cont_radius:
          type: integer
          default: 0
          minimum: 0
          maximum: 10000
          description: Drop an object that has a neighbour within this many pixels times the neighbour’s brightness over its own.
        ext_mode:
          type: integer
          default: 1
          minimum: 0
          maximum: 1
          description: 0 sums the aperture; 1 weights the pixels by the object’s profile (Horne 1986).
        match_tolerance:
          type: number
          default: 5
          exclusiveMinimum: 0
          description: Pixels along the slit by which an object may differ between beams and exposures.
        time_normalise:
          type: boolean
          default: true
          description: Give the products of ESO’s layout in adu per second.
        chromatism:
          type: boolean
          default: true
          description: Take the half-wave plate’s zero angle, from RETARDER_WAVEPLATE_CHROMATISM, out of Q and U.
        wollaston:
          type: boolean
          default: true
          description: The ordinary beam is the upper one. False reverses the signs of Q, U and V.
        position_angle:
          type: number
          minimum: -360
          maximum: 360
          description: "Degrees from north through east to the slit. Unset: ESO ADA POSANG."
        qc:
          type: boolean
          default: true
          description: Check a standard star against STD_PMOS_TABLE.
        medium:
          enum:
            - air
            - vacuum
          default: air
          description: The medium of the wavelengths.
        frame:
          enum:
            - topocentric
            - barycentric
          default: topocentric
          description: The frame of rest of the wavelengths.
      additionalProperties: false
    fors_science.parameters:
      type: object
      required:
        - skyalign
        - flatfield
        - skyglobal
        - skymedian
        - skylocal
        - cosmics
        - slit_margin
        - ext_radius
        - cont_radius
        - ext_mode
        - generate_idp
        - medium
        - frame
        - resp_fit_nknots
        - resp_fit_degree
        - resp_ignore_mode
        - resp_ignore_points
        - resp_use_flat_sed
        - nonlinear_level
      properties:
        skyalign:
          type: integer
          minimum: -1
          maximum: 2
          default: -1
          description: The degree of the shift of the wavelengths onto the sky lines; -1 for no shift.
        flatfield:
          type: boolean
          default: true
          description: Divide by the normalised flat, which must then be an input.
        skyglobal:
          type: boolean
          default: false
          description: Subtract one sky spectrum, made from all slits and scaled to each. Needs skylocal=false.
        skymedian:
          type: boolean
          default: false
          description: Subtract each slit’s median at each wavelength, after the global sky if any. Needs skylocal=false.
        skylocal:
          type: boolean
          default: true
          description: Fit each slit’s own sky on the detector pixels.
        cosmics:
          type: boolean
          default: false
          description: Reject cosmic rays.
        slit_margin:
          type: integer
          default: 3
          minimum: 0
          maximum: 1000
          description: Pixels left out at each end of a slit.
        ext_radius:
          type: integer
          default: 12
          minimum: 1
          maximum: 1000
          description: The greatest distance from the trace that is extracted, in unbinned pixels.
        cont_radius:
          type: integer
          default: 0
          minimum: 0
          maximum: 10000
          description: Drop an object that has a neighbour within this many pixels times the neighbour’s brightness over its own.
        ext_mode:
          type: integer
          default: 1
          minimum: 0
          maximum: 1
          description: 0 sums the aperture; 1 weights the pixels by the object’s profile (Horne 1986).
        generate_idp:
          type: boolean
          default: false
          description: Also write each spectrum in the one-row layout of ESO’s archive.
        medium:
          enum:
            - air
            - vacuum
          default: air
          description: The medium of the wavelengths.
        frame:
          enum:
            - topocentric
            - barycentric
          default: topocentric
          description: The frame of rest of the wavelengths.
        resp_fit_nknots:
          type: integer
          default: -2
          minimum: -2
          maximum: 200
          description: Knots of the response’s spline, its ends included. 0 lets the data place them, -1 is no spline, and -2
            reads the grism table, or else is 0.
        resp_fit_degree:
          type: integer
          default: -2
          minimum: -2
          maximum: 20
          description: Degree of the response’s polynomial. -1 is no polynomial, and -2 reads the grism table. With
            resp_fit_nknots also -1, the points are joined unsmoothed.
        resp_ignore_mode:
          type: string
          default: stellar_absorption,telluric,command_line
          maxLength: 200
          description: "What the response’s fit leaves out: any of stellar_absorption, telluric, command_line
            (resp_ignore_points), with commas."
        resp_ignore_points:
          type: string
          default: ""
          maxLength: 2000
          description: More wavelengths and ranges to leave out of the response’s fit, such as 4861,4500.0-4600.0.
        resp_use_flat_sed:
          enum:
            - "true"
            - "false"
            - grism_table
          default: grism_table
          description: Whether the standard is divided by the flat’s spectrum before the response is fitted.
        nonlinear_level:
          type: number
          default: 60000
          exclusiveMinimum: 0
          description: Raw adu above which a pixel is not linear, and is left out of the spectra and the response.
      additionalProperties: false
    headers.parameters:
      type: object
      required:
        - full
        - rows
        - format
      properties:
        full:
          type: boolean
          default: false
          description: Add every card to the listing.
        numbers:
          type: string
          maxLength: 2000
          description: "Only the files of these numbers: 1-100,234,400..600."
        comment:
          type: string
          maxLength: 2000
          description: A line to print above the listing.
        keywords:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 80
          maxItems: 500
          description: "Keywords to tabulate: OBJECT,EXPTIME,DPR.TYPE."
        rows:
          enum:
            - file
            - hdu
          default: file
          description: What a row of the table of keywords stands for.
        format:
          enum:
            - text
            - csv
            - ecsv
            - starbase
            - votable
            - fits
          default: csv
          description: The form of the table of keywords.
        convert:
          type: string
          maxLength: 100
          description: Write each image and table as a FITS file of its own, with this start to its name.
      additionalProperties: false
    justify.parameters:
      type: object
      required:
        - columns
      properties:
        columns:
          type: string
          default: ""
          maxLength: 4000
          description: The options and columns of the command justify, with blanks between them, but for -i and -o.
      additionalProperties: false
    locate_lines.parameters:
      type: object
      required:
        - no_dups
        - radius
        - sigma
        - thresh
        - units
        - inspect
      properties:
        lines:
          type: array
          items:
            type: string
            pattern: ^\d+(\.\d+)?:\d+(\.\d+)?$
          maxItems: 50
          description: Lines named by hand, each as PIXEL:ANGSTROM in air. One or two set the offset; three fix the scale with no
            earlier solution.
        removed:
          type: array
          items:
            type: number
            exclusiveMinimum: 0
          maxItems: 200
          description: The wavelengths of lines to leave out of the fit.
        degree:
          type: integer
          minimum: 1
          maximum: 7
          description: "Of the polynomial. Unset: chosen by the data."
        lamps:
          type: array
          items:
            type: string
          description: "Such as He,Ne,Ar. Unset: as the header or the profile says."
        no_dups:
          type: boolean
          description: List one line for each observed feature, not all that lie near it.
          default: true
        offset:
          type: number
          description: "The zero point: observed minus predicted position, in units."
          minimum: -100000
          maximum: 100000
        radius:
          type: number
          description: Pixels to search around a predicted position.
          minimum: 0.5
          maximum: 50
          default: 3
        sigma:
          type: number
          description: "Pixels: of the lines of the artificial spectra, which the cross-correlation uses."
          minimum: 0.1
          maximum: 20
          default: 1.5
        thresh:
          type: number
          description: The least height of a feature above its background.
          minimum: 0
          maximum: 1000000000000
          default: 0
        units:
          enum:
            - wavelength
            - pixel
            - sample
          description: Of offset. A sample is the same as a pixel.
          default: pixel
        width:
          type: number
          description: "The full width at half maximum of a feature in pixels. Unset: measured."
          minimum: 1
          maximum: 50
        xcor:
          type: boolean
          description: "Find the offset by cross-correlation. Unset: unless offset is given."
        slits:
          type: array
          items:
            type: object
            required:
              - slit
            properties:
              slit:
                type: integer
              lines:
                type: array
                items:
                  type: string
                  pattern: ^\d+(\.\d+)?:\d+(\.\d+)?$
                maxItems: 50
                description: Lines named by hand, each as PIXEL:ANGSTROM in air. One or two set the offset; three fix the scale with no
                  earlier solution.
              removed:
                type: array
                items:
                  type: number
                  exclusiveMinimum: 0
                maxItems: 200
                description: The wavelengths of lines to leave out of the fit.
              degree:
                type: integer
                minimum: 1
                maximum: 7
                description: "Of the polynomial. Unset: chosen by the data."
              lamps:
                type: array
                items:
                  type: string
                description: "Such as He,Ne,Ar. Unset: as the header or the profile says."
              no_dups:
                type: boolean
                description: List one line for each observed feature, not all that lie near it.
              offset:
                type: number
                description: "The zero point: observed minus predicted position, in units."
                minimum: -100000
                maximum: 100000
              radius:
                type: number
                description: Pixels to search around a predicted position.
                minimum: 0.5
                maximum: 50
              sigma:
                type: number
                description: "Pixels: of the lines of the artificial spectra, which the cross-correlation uses."
                minimum: 0.1
                maximum: 20
              thresh:
                type: number
                description: The least height of a feature above its background.
                minimum: 0
                maximum: 1000000000000
              units:
                enum:
                  - wavelength
                  - pixel
                  - sample
                description: Of offset. A sample is the same as a pixel.
              width:
                type: number
                description: "The full width at half maximum of a feature in pixels. Unset: measured."
                minimum: 1
                maximum: 50
              xcor:
                type: boolean
                description: "Find the offset by cross-correlation. Unset: unless offset is given."
            additionalProperties: false
          maxItems: 500
          description: Settings for single slits, each with the ID as "slit". The plain lines are of the first slit.
        inspect:
          type: boolean
          default: false
          description: Locate nothing, and write only ARC_SPECTRA.
      additionalProperties: false
    lsf.parameters:
      type: object
      required:
        - method
        - lsf_size
        - lambda_size
        - line_quality
        - rows
        - save_subtracted
      properties:
        method:
          enum:
            - both
            - interpolate
            - hermit
          default: both
          description: Write the interpolated cube, the Gauss-Hermite parameters, or both.
        lsf_range:
          type: number
          exclusiveMinimum: 0
          maximum: 500
          description: "Angstrom on each side of a line. Unset: 2.5 FWHM, or 7.5 with MUSE’s tables."
        lsf_size:
          type: integer
          default: 150
          minimum: 15
          maximum: 1000
          description: Points across the profile.
        lambda_size:
          type: integer
          default: 30
          minimum: 2
          maximum: 200
          description: Points in wavelength.
        lsf_regression_window:
          type: number
          exclusiveMinimum: 0
          description: "Angstrom on each side of a point that are fitted for it. Unset: 0.2 FWHM."
        line_quality:
          type: integer
          default: 3
          description: The least quality of a line in LINE_CATALOG.
        rows:
          type: integer
          default: 100
          minimum: 2
          maximum: 500
          description: The most rows, about a slit’s centre.
        nifu:
          type: integer
          minimum: 1
          maximum: 24
          description: The IFU, where MUSE’s files hold several.
        save_subtracted:
          type: boolean
          default: false
          description: Also write the arc pixel table.
      additionalProperties: false
    project.parameters:
      type: object
      required:
        - columns
      properties:
        columns:
          type: string
          default: ""
          maxLength: 4000
          description: The options and columns of the command project, with blanks between them, but for -i and -o.
      additionalProperties: false
    response.parameters:
      type: object
      required:
        - response_ignore
      properties:
        star:
          type: string
          maxLength: 60
          description: "A built-in standard’s name. Unset: by the coordinates or the name."
        extinction:
          enum:
            - cerro-tololo
            - kitt-peak
            - la-palma
            - la-silla
            - lick
            - mauna-kea
            - palomar
            - paranal
            - generic
          description: "A built-in extinction curve. Unset: by the site."
        response_knots:
          type: integer
          minimum: 2
          maximum: 200
          description: "Knots of the spline. Unset: the data place them."
        response_degree:
          type: integer
          minimum: 0
          maximum: 20
          description: Fit a polynomial of this degree instead of a spline.
        response_ignore:
          type: string
          default: ""
          maxLength: 2000
          description: More wavelengths and ranges to leave out of the fit, such as 4471,5500-5600.
        table_unit:
          enum:
            - AB
            - Jy
            - mJy
            - erg
            - 1e-16 erg
          description: "The unit of STD_FLUX_TABLE; erg is erg/s/cm2/Angstrom. Unset: as the table says."
        table_medium:
          enum:
            - air
            - vacuum
          description: "The medium of STD_FLUX_TABLE. Unset: as the table says, or air."
        mirror_diameter:
          type: number
          minimum: 0.01
          maximum: 50
          description: "Metres, for the efficiency. Unset: by the instrument."
      additionalProperties: false
    setpix.parameters:
      type: object
      properties:
        hdu:
          type: string
          maxLength: 68
          description: "The number or name of the HDU. Unset: the first with pixels."
      additionalProperties: false
    table_add_column.parameters:
      type: object
      properties:
        label:
          type: string
          maxLength: 200
          description: The column's label, with or without a colon. It must be given.
        unit:
          type: string
          maxLength: 200
          description: Its unit.
        format:
          type: string
          maxLength: 200
          description: "Its display format, such as F8.3, R11.6 or T19.6. Unset: the type's own."
        type:
          type: string
          maxLength: 200
          description: "R*4, R*8, I*1, I*2, I*4, U*4 or C*n, with a depth as in R*4(12). Unset: R*4."
        hdu:
          type: string
          description: "The number or name of a table in FITS. Unset: the first."
      additionalProperties: false
    table_convert.parameters:
      type: object
      required:
        - to
      properties:
        to:
          enum:
            - fits
            - starbase
            - csv
            - ecsv
            - votable
          default: fits
          description: What to write.
        hdu:
          type: string
          description: "The number or name of a table in FITS. Unset: the first."
      additionalProperties: false
    table_create.parameters:
      type: object
      required:
        - to
      properties:
        columns:
          type: integer
          minimum: 1
          maximum: 999
          description: "In free format: the numbers in a row."
        rows:
          type: integer
          minimum: 0
          description: Rows to allow for. Every line becomes a row all the same.
        organization:
          enum:
            - record
            - transposed
          description: Noted in the FITS header.
        to:
          enum:
            - fits
            - starbase
            - csv
            - ecsv
            - votable
          default: fits
          description: What to write.
      additionalProperties: false
    table_print.parameters:
      type: object
      properties:
        label:
          type: string
          maxLength: 200
          description: A column to look for.
        hdu:
          type: string
          description: "The number or name of a table in FITS. Unset: the first."
      additionalProperties: false
    trace.parameters:
      type: object
      required:
        - opening
        - dispersion_axis
      properties:
        smooth_x:
          type: integer
          minimum: 0
          maximum: 10000
          description: Pixels along the orders that are averaged for the detection.
        smooth_y:
          type: integer
          minimum: 1
          maximum: 10000
          description: Pixels across the orders within which one must rise and fall again.
        threshold:
          type: number
          minimum: 0
          description: The least rise of an order above the gaps beside it, in the image's unit.
        opening:
          type: boolean
          default: true
          description: Remove features under three pixels long, such as cosmic rays, before the detection.
        degree:
          type: integer
          minimum: 0
          maximum: 10
          description: "Of the polynomials. Unset: the lowest that follows the orders."
        min_cluster:
          type: integer
          minimum: 0
          description: The fewest pixels over which an order must show.
        dispersion_axis:
          enum:
            - auto
            - x
            - y
          default: auto
          description: The axis along which the orders run.
      additionalProperties: false
    vector.parameters:
      type: object
      required:
        - operation
        - format
      properties:
        operation:
          enum:
            - stats
            - median
            - lowpass
            - correlate
            - gaussian
          default: stats
          description: stats, the filters median and lowpass, correlate, or gaussian for a fit.
        column:
          type: string
          maxLength: 200
          description: "The column of values. Unset: FLUX, or the last of one or two numeric columns."
        x:
          type: string
          maxLength: 200
          description: "The column of positions. Unset: WAVE or WAVELENGTH, the first of two columns, or the row from 1."
        errors:
          type: string
          maxLength: 200
          description: "For gaussian: the column of 1-sigma errors. Unset: ERR or ERROR, if the values are FLUX."
        hdu:
          type: integer
          minimum: 0
          description: "The HDU of a FITS file, from 0. Unset: the first 1-D image or table."
        from:
          type: number
          description: The least position to use.
        to:
          type: number
          description: The greatest position to use.
        radius:
          type: integer
          minimum: 0
          description: "For the filters: the half-width in samples. Unset: 2."
        kernel:
          enum:
            - linear
            - gaussian
          description: "For lowpass: linear is a box, and gaussian has a sigma of 0.71 samples. Unset: linear."
        shift:
          type: integer
          minimum: 0
          description: "For correlate: the largest shift in samples. Unset: a quarter of the reference, up to 1000."
        centre:
          type: number
          description: "For gaussian: holds the centre at this value."
        sigma:
          type: number
          description: "For gaussian: holds sigma at this value."
        area:
          type: number
          description: "For gaussian: holds the area at this value."
        offset:
          type: number
          description: "For gaussian: holds the background at this value."
        format:
          enum:
            - fits
            - csv
            - text
          default: fits
          description: Of the resulting vector.
      additionalProperties: false
    vmbias.parameters:
      type: object
      required:
        - StackMethod
        - KSigmaLow
        - KSigmaHigh
        - MinRejection
        - MaxRejection
        - AllowSingleFrames
        - RemoveOverscan
        - CleanBadPixel
        - CleanCosmic
        - ComputeQC
      properties:
        StackMethod:
          enum:
            - Average
            - Median
            - MinMax
            - Ksigma
            - Auto
          default: Ksigma
          description: How frames are combined. Auto is Ksigma from three frames on, and Average below.
        KSigmaLow:
          type: number
          default: 5
          exclusiveMinimum: 0
          maximum: 1000
          description: With Ksigma, values this many read noises below the median are left out.
        KSigmaHigh:
          type: number
          default: 5
          exclusiveMinimum: 0
          maximum: 1000
          description: With Ksigma, values this many read noises above the median are left out.
        MinRejection:
          type: integer
          default: 1
          minimum: 0
          maximum: 1000
          description: With MinMax, how many lowest values go.
        MaxRejection:
          type: integer
          default: 1
          minimum: 0
          maximum: 1000
          description: With MinMax, how many highest values go.
        AllowSingleFrames:
          type: boolean
          default: true
          description: Accept one frame alone as the master.
        RemoveOverscan:
          type: boolean
          default: true
          description: Subtract the overscan level and trim. Without it the master has the size and level of a raw frame.
        CleanBadPixel:
          type: boolean
          default: false
          description: Replace the pixels listed in CCD_TABLE by the median of their neighbours.
        CleanCosmic:
          type: boolean
          default: false
          description: Remove spikes from each frame before stacking.
        ComputeQC:
          type: boolean
          default: true
          description: Write the level and noise as ESO QC cards.
      additionalProperties: false
    vmmoscalib.parameters:
      type: object
      required:
        - dispersion
        - peakdetection
        - wdegree
        - wradius
        - wreject
        - ignore_lines
        - used_linesets
        - cdegree
        - cmode
        - startwavelength
        - endwavelength
        - slit_ident
        - normalise_spa_local
        - wmodemos
        - wmodelss
        - reference
        - line_ident_tol
      properties:
        dispersion:
          type: number
          default: 0
          minimum: 0
          maximum: 100
          description: "Angstrom per unbinned pixel: a hint for the search, and the step of rectified images. 0: measured."
        peakdetection:
          type: number
          default: 0
          minimum: 0
          description: "The least height in adu of an arc line that locates a slit or is listed by row. 0: set by the noise."
        wdegree:
          type: integer
          default: 0
          minimum: 0
          maximum: 7
          description: "The degree of the dispersion polynomial. 0: chosen by the data."
        wradius:
          type: number
          default: 4
          minimum: 0
          maximum: 100
          description: "How far from its expected place a line is looked for, in pixels, in a slit and in each of its rows. 0: as
            usual."
        wreject:
          type: number
          default: 1
          exclusiveMinimum: 0
          maximum: 100
          description: Lines further than this many pixels from the fit are left out of it.
        ignore_lines:
          type: string
          default: ""
          pattern: ^(\s*\d+(\.\d*)?\s*(,\s*\d+(\.\d*)?\s*)*)?$
          description: Wavelengths, separated by commas. The catalog line nearest to each is left out.
        used_linesets:
          type: string
          default: standard
          pattern: ^\s*(standard|extended)\s*(,\s*(standard|extended)\s*)*$
          description: "The sets of the line catalog to use, by its column LINE_SET: standard, extended, or both."
        cdegree:
          type: integer
          default: 0
          minimum: -1
          maximum: 5
          description: "The degree of the slit edges. 0 or -1: chosen by the data."
        cmode:
          type: integer
          default: 1
          minimum: 0
          maximum: 2
          description: "Slit edges: 0 each as traced, 1 with lost ones from a model of the field, 2 all from it."
        startwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 20000
          description: "The shortest wavelength to use, in Angstrom. 0: as far as the solution holds."
        endwavelength:
          type: number
          default: 0
          minimum: 0
          maximum: 20000
          description: "The longest wavelength to use, in Angstrom. 0: as far as the solution holds."
        slit_ident:
          type: boolean
          default: true
          description: Match the slits to the mask, and give them its IDs.
        s_degree:
          type: integer
          minimum: -1
          maximum: 12
          description: The degree of a polynomial that smooths the flat along the slit; -1 for none. With this and the next four
            unset, the flat is modelled instead of smoothed, and adds less noise.
        sradius:
          type: integer
          minimum: -1
          maximum: 500
          description: The radius of a running median along the slit, used without s_degree; -1 for none.
        d_nknots:
          type: integer
          minimum: -1
          maximum: 2000
          description: The knots of a spline that smooths the flat along the dispersion; -1 for none.
        dradius:
          type: integer
          minimum: -1
          maximum: 500
          description: "The radius of a running median along the dispersion, used without d_nknots; -1 for none. Unset: 10."
        fit_threshold:
          type: number
          minimum: 0
          exclusiveMaximum: 1
          description: "Where the lamp is below this share of its peak, a smoothed flat is 1. Unset: 0.01."
        normalise_spa_local:
          type: boolean
          default: true
          description: With s_degree or sradius, smooth along the slit at each wavelength, not once for all.
        wmodemos:
          type: integer
          default: 1
          minimum: 0
          maximum: 2
          description: "The wavelength solution of a mask: 0 for each row, 1 for each slit, 2 from one model of the field."
        wmodelss:
          type: integer
          default: 2
          minimum: 0
          maximum: 2
          description: "The wavelength solution of a long slit: 0 for each row that shows lines, 1 for each row with the gaps
            filled, 2 one smooth model."
        reference:
          type: number
          default: 0
          minimum: 0
          maximum: 20000
          description: "The wavelength in Angstrom at which slit positions are given. 0: 7635.106, or else mid-range."
        line_ident_tol:
          type: number
          default: 0.05
          exclusiveMinimum: 0
          maximum: 1
          description: A slit is refused if the ratios of its lines’ spacings typically miss the catalog’s by more.
      additionalProperties: false
    vmmosscience.parameters:
      type: object
      required:
        - flatfield
        - skyglobal
        - skymedian
        - skylocal
        - cosmics
        - slit_margin
        - cont_radius
        - ext_mode
        - generate_idp
        - medium
        - frame
        - detection
        - time_normalise
        - stack_method
        - minrejection
        - maxrejection
        - klow
        - khigh
        - kiter
        - dither
        - alignment
        - compute
        - fringing
        - offset
        - resp_fit_nknots
        - resp_fit_degree
        - resp_ignore_mode
        - resp_ignore_points
        - resp_use_flat_sed
        - resp_shift
        - anyframe
      properties:
        skyalign:
          type: integer
          minimum: -1
          maximum: 2
          description: "The degree of the shift of the wavelengths onto the sky lines; -1 for no shift. Unset: the degree that the
            lines call for."
        flatfield:
          type: boolean
          default: true
          description: Divide by the normalised flat, which must then be an input.
        skyglobal:
          type: boolean
          default: false
          description: Subtract one sky spectrum, made from all slits and scaled to each. Needs skylocal=false.
        skymedian:
          type: boolean
          default: false
          description: Subtract each slit’s median at each wavelength, after the global sky if any. Needs skylocal=false.
        skylocal:
          type: boolean
          default: true
          description: Fit each slit’s own sky on the detector pixels.
        cosmics:
          type: boolean
          default: true
          description: Reject cosmic rays.
        slit_margin:
          type: integer
          default: 3
          minimum: 0
          maximum: 1000
          description: Pixels left out at each end of a slit.
        ext_radius:
          type: integer
          minimum: 1
          maximum: 1000
          description: "The greatest distance from the trace that is extracted, in unbinned pixels. Unset: the whole profile, or
            1.6 FWHM for an aperture."
        cont_radius:
          type: integer
          default: 0
          minimum: 0
          maximum: 10000
          description: Drop an object that has a neighbour within this many pixels times the neighbour’s brightness over its own.
        ext_mode:
          type: integer
          default: 1
          minimum: 0
          maximum: 1
          description: 0 sums the aperture; 1 weights the pixels by the object’s profile (Horne 1986).
        generate_idp:
          type: boolean
          default: false
          description: Also write each spectrum in the one-row layout of ESO’s archive.
        medium:
          enum:
            - air
            - vacuum
          default: air
          description: The medium of the wavelengths.
        frame:
          enum:
            - topocentric
            - barycentric
          default: topocentric
          description: The frame of rest of the wavelengths.
        detection:
          type: number
          default: 0
          minimum: 0
          description: Drop objects whose typical pixel on the trace has fewer adu. Objects are found by their S/N.
        time_normalise:
          type: boolean
          default: true
          description: Give the products of ESO’s layout in adu per second.
        stack_method:
          enum:
            - average
            - median
            - minmax
            - ksigma
          default: average
          description: How several exposures are combined.
        minrejection:
          type: integer
          default: 1
          minimum: 0
          maximum: 1000
          description: Lowest values that minmax drops.
        maxrejection:
          type: integer
          default: 1
          minimum: 0
          maximum: 1000
          description: Highest values that minmax drops.
        klow:
          type: number
          default: 3
          exclusiveMinimum: 0
          description: Sigmas below the median at which ksigma clips.
        khigh:
          type: number
          default: 3
          exclusiveMinimum: 0
          description: Sigmas above the median at which ksigma clips.
        kiter:
          type: integer
          default: 999
          minimum: 0
          maximum: 100000
          description: The most rounds of clipping.
        dither:
          type: boolean
          default: true
          description: Move the exposures onto the first before stacking them.
        alignment:
          enum:
            - integer
            - float
          default: integer
          description: Move exposures by whole pixels, or interpolate.
        compute:
          type: boolean
          default: false
          description: Measure the offsets on the objects, instead of reading them from the headers.
        fringing:
          type: boolean
          default: true
          description: Remove the fringes that dithered exposures share.
        offset:
          type: number
          default: 3
          exclusiveMinimum: 0
          description: Pixels that two exposures must lie apart for one to show the other’s fringes.
        resp_fit_nknots:
          type: integer
          default: -2
          minimum: -2
          maximum: 200
          description: Knots of the response’s spline, its ends included. 0 lets the data place them, -1 is no spline, and -2
            reads the grism table, or else is 0.
        resp_fit_degree:
          type: integer
          default: -2
          minimum: -2
          maximum: 20
          description: Degree of the response’s polynomial. -1 is no polynomial, and -2 reads the grism table. With
            resp_fit_nknots also -1, the points are joined unsmoothed.
        resp_ignore_mode:
          type: string
          default: stellar_absorption,telluric,command_line
          maxLength: 200
          description: "What the response’s fit leaves out: any of stellar_absorption, telluric, command_line
            (resp_ignore_points), with commas."
        resp_ignore_points:
          type: string
          default: ""
          maxLength: 2000
          description: More wavelengths and ranges to leave out of the response’s fit, such as 4861,4500.0-4600.0.
        resp_use_flat_sed:
          enum:
            - "true"
            - "false"
            - grism_table
          default: grism_table
          description: Whether the standard is divided by the flat’s spectrum before the response is fitted.
        resp_shift:
          type: number
          default: 0
          minimum: -500
          maximum: 500
          description: Angstrom added to the standard’s wavelengths before the response is fitted.
        anyframe:
          type: boolean
          default: false
          description: Make a response even if the exposure’s number says that the star is in another quadrant.
      additionalProperties: false
    wavecal.parameters:
      type: object
      properties:
        lamps:
          type: array
          items:
            type: string
          description: "The elements in the lamps, such as He,Ne,Ar. Unset: as the header or the profile says."
        dispersion:
          type: number
          exclusiveMinimum: 0
          maximum: 100
          description: A rough Angstrom per binned pixel, to narrow the search.
        center:
          type: number
          minimum: 2000
          maximum: 12000
          description: A rough central wavelength in Angstrom, to narrow the search.
        remembered:
          type: object
          required:
            - dispersion
            - center
          properties:
            dispersion:
              type: number
              exclusiveMinimum: 0
              maximum: 100
            center:
              type: number
              exclusiveMinimum: 0
            lamps:
              type: array
              items:
                type: string
          additionalProperties: false
          description: The dispersion, center and lamps of an earlier solution of this set-up. It is consulted only if the lines
            cannot be identified without it.
        degree:
          type: integer
          minimum: 1
          maximum: 7
          description: "The degree of the dispersion polynomial. Unset: chosen by the data."
      additionalProperties: false
    InstrumentName:
      type: string
      description: The instrument profiles that this server knows by name.
      enum:
        - alfosc
        - efosc2
        - eshel
        - fors
        - isis
        - kast-blue
        - osiris
        - sprat
        - vimos
        - generic
    Reason:
      type: object
      required:
        - code
        - message
      properties:
        code:
          type: string
        message:
          type: string
      additionalProperties: false
    RefusedPart:
      type: object
      required:
        - code
        - message
      properties:
        code:
          type: string
        message:
          type: string
        frame:
          type: string
        slit:
          type: number
    Problem:
      type: object
      required:
        - type
        - title
        - status
        - detail
        - instance
        - code
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
        detail:
          type: string
        instance:
          type: string
        code:
          type: string
          description: A stable name of the cause.
        errors:
          type: array
          items:
            type: object
            required:
              - detail
            properties:
              detail:
                type: string
              pointer:
                type: string
            additionalProperties: false
      additionalProperties: false
      description: RFC 9457 problem details.
    Frame:
      type: object
      required:
        - id
        - name
        - sha256
        - size
        - kind
        - why
        - createdAt
      properties:
        id:
          type: string
        name:
          type: string
        sha256:
          type: string
        size:
          type: integer
        kind:
          type: string
          enum:
            - bias
            - dark
            - flat
            - arc
            - standard
            - science
            - image
            - unknown
        why:
          type: string
          description: Why it has this kind. A plan may revise both in the light of the night.
        instrument:
          type: string
        target:
          type: string
        dateObs:
          type: string
          description: The start of the exposure in UTC.
        night:
          type: string
          description: The date on which its night began.
        exposureTime:
          type: number
          description: Seconds.
        ra:
          type: number
          description: Degrees.
        dec:
          type: number
          description: Degrees.
        createdAt:
          type: string
          format: date-time
        deletedAt:
          type: string
          format: date-time
          description: Only its record is left.
      additionalProperties: false
    FrameDetail:
      type: object
      required:
        - id
        - name
        - sha256
        - size
        - kind
        - why
        - createdAt
        - warnings
        - summary
      properties:
        id:
          type: string
        name:
          type: string
        sha256:
          type: string
        size:
          type: integer
        kind:
          type: string
          enum:
            - bias
            - dark
            - flat
            - arc
            - standard
            - science
            - image
            - unknown
        why:
          type: string
          description: Why it has this kind. A plan may revise both in the light of the night.
        instrument:
          type: string
        target:
          type: string
        dateObs:
          type: string
          description: The start of the exposure in UTC.
        night:
          type: string
          description: The date on which its night began.
        exposureTime:
          type: number
          description: Seconds.
        ra:
          type: number
          description: Degrees.
        dec:
          type: number
          description: Degrees.
        createdAt:
          type: string
          format: date-time
        deletedAt:
          type: string
          format: date-time
          description: Only its record is left.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Reason"
        summary:
          type: object
          additionalProperties: true
          description: Header values, shapes and pixel statistics.
      additionalProperties: false
    Key:
      type: object
      required:
        - id
        - project
        - scope
        - createdAt
      properties:
        id:
          type: string
        project:
          type: string
        scope:
          type: string
          enum:
            - read
            - write
            - admin
        label:
          type: string
        createdAt:
          type: string
          format: date-time
        revokedAt:
          type: string
          format: date-time
      additionalProperties: false
    NewKey:
      type: object
      required:
        - id
        - project
        - scope
        - createdAt
        - key
      properties:
        id:
          type: string
        project:
          type: string
        scope:
          type: string
          enum:
            - read
            - write
            - admin
        label:
          type: string
        createdAt:
          type: string
          format: date-time
        revokedAt:
          type: string
          format: date-time
        key:
          type: string
          description: The bearer token. It cannot be shown again.
      additionalProperties: false
    Project:
      type: object
      required:
        - name
        - usage
        - quotas
      properties:
        name:
          type: string
        usage:
          type: object
          required:
            - storedBytes
            - queuedJobs
          properties:
            storedBytes:
              type: integer
            queuedJobs:
              type: integer
          additionalProperties: false
        quotas:
          type: object
          required:
            - storedBytes
            - queuedJobs
            - requestsPerMinute
          properties:
            storedBytes:
              type:
                - integer
                - "null"
              description: Of frames and products. Null is no quota.
            queuedJobs:
              type:
                - integer
                - "null"
              description: Jobs that have not ended. Null is no quota.
            requestsPerMinute:
              type:
                - integer
                - "null"
              description: Null is the server's setting.
          additionalProperties: false
      additionalProperties: false
    Product:
      type: object
      required:
        - id
        - name
        - tag
        - mediaType
        - verdict
        - reasons
        - quality
        - jobId
        - file
        - sha256
        - size
        - createdAt
      properties:
        id:
          type: string
        name:
          type: string
          description: Unique within its job.
        tag:
          type: string
        mediaType:
          type: string
        verdict:
          type: string
          enum:
            - good
            - warning
            - refused
        reasons:
          type: array
          items:
            $ref: "#/components/schemas/Reason"
        quality:
          type: object
          additionalProperties:
            type:
              - number
              - string
              - "null"
          description: Quality figures. The recipe explains each.
        spectrum:
          type: object
          required:
            - frame
            - slit
            - position
            - snr
          properties:
            frame:
              type: string
            slit:
              type: number
            position:
              type: number
            target:
              type: string
            snr:
              type: number
        jobId:
          type: string
        file:
          type: string
          description: Its path in the reduction's report and archive.
        sha256:
          type: string
        size:
          type: integer
        createdAt:
          type: string
          format: date-time
        deletedAt:
          type: string
          format: date-time
          description: Only its record is left.
    Input:
      type: object
      required:
        - id
        - type
        - tag
        - name
        - sha256
      properties:
        id:
          type: string
        type:
          type: string
          enum:
            - frame
            - product
        tag:
          type: string
        name:
          type: string
        sha256:
          type: string
        overrides:
          type: object
          additionalProperties: true
          description: What the caller or the planner stated about the frame.
      additionalProperties: false
    ProductDetail:
      type: object
      required:
        - id
        - name
        - tag
        - mediaType
        - verdict
        - reasons
        - quality
        - jobId
        - file
        - sha256
        - size
        - createdAt
        - provenance
      properties:
        id:
          type: string
        name:
          type: string
          description: Unique within its job.
        tag:
          type: string
        mediaType:
          type: string
        verdict:
          type: string
          enum:
            - good
            - warning
            - refused
        reasons:
          type: array
          items:
            $ref: "#/components/schemas/Reason"
        quality:
          type: object
          additionalProperties:
            type:
              - number
              - string
              - "null"
          description: Quality figures. The recipe explains each.
        spectrum:
          type: object
          required:
            - frame
            - slit
            - position
            - snr
          properties:
            frame:
              type: string
            slit:
              type: number
            position:
              type: number
            target:
              type: string
            snr:
              type: number
        jobId:
          type: string
        file:
          type: string
          description: Its path in the reduction's report and archive.
        sha256:
          type: string
        size:
          type: integer
        createdAt:
          type: string
          format: date-time
        deletedAt:
          type: string
          format: date-time
          description: Only its record is left.
        provenance:
          type: object
          required:
            - recipe
            - inputs
            - parameters
            - explicit
          properties:
            recipe:
              type: string
            recipeVersion:
              type: integer
            software:
              type: string
              description: The version of slitworks.
            key:
              type: string
              description: A hash of everything that decided the bytes.
            inputs:
              type: array
              items:
                $ref: "#/components/schemas/Input"
            parameters:
              type: object
              additionalProperties: true
              description: Every parameter, with defaults filled in.
            explicit:
              type: array
              items:
                type: string
              description: The parameters that were set, not defaulted.
            profile:
              type: object
              additionalProperties: true
              description: The instrument profile that the job was given.
          additionalProperties: false
    JobSummary:
      type: object
      required:
        - id
        - status
        - progress
        - createdAt
        - recipe
        - priority
        - attempt
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        progress:
          type: number
          minimum: 0
          maximum: 1
        createdAt:
          type: string
          format: date-time
        finishedAt:
          type: string
          format: date-time
        recipe:
          type: string
        message:
          type: string
          description: What it is doing, or why it ended badly.
        reductionId:
          type: string
        step:
          type: string
        verdict:
          type: string
          enum:
            - good
            - warning
            - refused
        reasons:
          type: array
          items:
            $ref: "#/components/schemas/Reason"
        quality:
          type: object
          additionalProperties:
            type:
              - number
              - string
              - "null"
          description: Quality figures. The recipe explains each.
        refused:
          type: array
          items:
            $ref: "#/components/schemas/RefusedPart"
        error:
          $ref: "#/components/schemas/Reason"
        priority:
          type: integer
        attempt:
          type: integer
        cachedFrom:
          type: string
          description: The earlier job whose result this one took.
        startedAt:
          type: string
          format: date-time
      additionalProperties: false
    Job:
      type: object
      required:
        - id
        - status
        - progress
        - createdAt
        - recipe
        - priority
        - attempt
        - inputs
        - parameters
        - explicit
        - warnings
        - products
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        progress:
          type: number
          minimum: 0
          maximum: 1
        createdAt:
          type: string
          format: date-time
        finishedAt:
          type: string
          format: date-time
        recipe:
          type: string
        message:
          type: string
          description: What it is doing, or why it ended badly.
        reductionId:
          type: string
        step:
          type: string
        verdict:
          type: string
          enum:
            - good
            - warning
            - refused
        reasons:
          type: array
          items:
            $ref: "#/components/schemas/Reason"
        quality:
          type: object
          additionalProperties:
            type:
              - number
              - string
              - "null"
          description: Quality figures. The recipe explains each.
        refused:
          type: array
          items:
            $ref: "#/components/schemas/RefusedPart"
        error:
          $ref: "#/components/schemas/Reason"
        priority:
          type: integer
        attempt:
          type: integer
        cachedFrom:
          type: string
          description: The earlier job whose result this one took.
        startedAt:
          type: string
          format: date-time
        inputs:
          type: array
          items:
            $ref: "#/components/schemas/Input"
        parameters:
          type: object
          additionalProperties: true
          description: Every parameter, with defaults filled in.
        explicit:
          type: array
          items:
            type: string
          description: The parameters that were set, not defaulted.
        profile:
          type: object
          additionalProperties: true
          description: The instrument profile that the job was given.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Reason"
          description: What the plan or the request said of its inputs.
        products:
          type: array
          items:
            $ref: "#/components/schemas/Product"
      additionalProperties: false
    Sparkline:
      type: object
      required:
        - unit
        - wave
        - flux
      properties:
        unit:
          type: string
          description: Of the flux.
        wave:
          type: array
          items:
            type: number
          description: Angstrom, at the middle of each of up to 240 bins.
        flux:
          type: array
          items:
            type:
              - number
              - "null"
          description: The mean of the unmasked rows of each bin; null where it has none.
      additionalProperties: false
    QualityPoint:
      type: object
      required:
        - productId
        - jobId
        - tag
        - verdict
        - setup
        - figures
      properties:
        productId:
          type: string
        jobId:
          type: string
        reductionId:
          type: string
        tag:
          type: string
        verdict:
          type: string
          enum:
            - good
            - warning
            - refused
        instrument:
          type: string
        setup:
          type: string
          description: A label that comparable points of one instrument and tag share.
        night:
          type: string
          description: The date on which the night of its first raw frame began.
        dateObs:
          type: string
          description: The start of that frame, in UTC.
        figures:
          type: object
          properties:
            biasLevel:
              type: number
              description: Adu.
            readNoise:
              type: number
              description: Electrons.
            arcRms:
              type: number
              description: Scatter of the arc lines about the fit, in pixels.
            resolution:
              type: number
              description: Central wavelength over the width of an arc line.
            efficiency:
              type: number
              description: The most electrons for each photon on the mirror.
          additionalProperties: false
      additionalProperties: false
    Recipe:
      type: object
      required:
        - name
        - version
        - summary
        - description
        - keywords
        - inputs
        - parameters
        - products
        - quality
        - example
        - help
      properties:
        name:
          type: string
        version:
          type: integer
        summary:
          type: string
        description:
          type: string
        keywords:
          type: array
          items:
            type: string
        inputs:
          type: array
          items:
            type: object
            required:
              - tag
              - description
              - role
              - required
            properties:
              tag:
                type: string
              description:
                type: string
              role:
                type: string
                enum:
                  - raw
                  - calibration
              required:
                type: boolean
              group:
                type: string
                description: Inputs that share a group are alternatives.
              multiple:
                type: boolean
        parameters:
          type: object
          additionalProperties: true
          description: JSON Schema.
        products:
          type: array
          items:
            type: object
            required:
              - tag
              - description
            properties:
              tag:
                type: string
              description:
                type: string
        quality:
          type: object
          additionalProperties: true
          description: The meaning of each quality figure.
        example:
          type: string
        help:
          type: string
    ReductionSummary:
      type: object
      required:
        - id
        - status
        - progress
        - createdAt
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        progress:
          type: number
          minimum: 0
          maximum: 1
        createdAt:
          type: string
          format: date-time
        finishedAt:
          type: string
          format: date-time
        deletedAt:
          type: string
          format: date-time
          description: Only its record is left.
      additionalProperties: false
    Reduction:
      type: object
      required:
        - id
        - status
        - progress
        - createdAt
        - jobs
        - products
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - cancelled
        progress:
          type: number
          minimum: 0
          maximum: 1
        createdAt:
          type: string
          format: date-time
        finishedAt:
          type: string
          format: date-time
        deletedAt:
          type: string
          format: date-time
          description: Only its record is left.
        error:
          $ref: "#/components/schemas/Reason"
        refused:
          type: array
          items:
            $ref: "#/components/schemas/RefusedPart"
          description: "Once it has ended: what gave no result, and why."
        jobs:
          type: array
          items:
            $ref: "#/components/schemas/JobSummary"
        products:
          type: array
          items:
            $ref: "#/components/schemas/Product"
      additionalProperties: false
    Plan:
      type: object
      required:
        - frames
        - steps
        - refused
      properties:
        frames:
          type: array
          items:
            type: object
            required:
              - id
              - name
              - kind
              - why
            properties:
              id:
                type: string
              name:
                type: string
              kind:
                type: string
                enum:
                  - bias
                  - dark
                  - flat
                  - arc
                  - standard
                  - science
                  - image
                  - unknown
              why:
                type: string
              profile:
                type: string
              target:
                type: string
              night:
                type: string
              setup:
                type: string
                description: Its instrument and optics, in words.
        detectors:
          type: array
          items:
            type: object
            required:
              - label
              - frames
              - guesses
            properties:
              label:
                type: string
              frames:
                type: integer
              guesses:
                type: array
                items:
                  type: object
                  required:
                    - what
                    - value
                    - why
                  properties:
                    what:
                      type: string
                    value:
                      type: string
                    why:
                      type: string
          description: What was worked out for the frames that no profile covers.
        steps:
          type: array
          items:
            type: object
            required:
              - id
              - recipe
              - inputs
              - parameters
              - warnings
            properties:
              id:
                type: string
              recipe:
                type: string
              inputs:
                type: array
                items:
                  type: object
                  required:
                    - tag
                  properties:
                    tag:
                      type: string
                    frame:
                      type: string
                    overrides:
                      type: object
                      additionalProperties: true
                      description: What is stated about the frame.
                    step:
                      type: string
                    why:
                      type: string
                    optional:
                      type: boolean
                    fallbacks:
                      type: array
                      items:
                        type: object
                        required:
                          - step
                          - why
                          - warnings
                        properties:
                          step:
                            type: string
                          why:
                            type: string
                          warnings:
                            type: array
                            items:
                              $ref: "#/components/schemas/Reason"
                      description: The steps to turn to, in order, if `step` gives nothing.
                    warnings:
                      type: array
                      items:
                        $ref: "#/components/schemas/Reason"
                      description: Those that lapse if a fallback is used.
                    lacking:
                      $ref: "#/components/schemas/Reason"
                    product:
                      type: string
                      description: The id of a master of the catalog.
                    name:
                      type: string
                    sha256:
                      type: string
              parameters:
                type: object
                additionalProperties: true
                description: Those that the caller or the planner set.
              profile:
                type: object
                additionalProperties: true
                description: The instrument profile.
              slits:
                type: array
                items:
                  type: number
                description: The IDs of the mask's slits.
              master:
                type: object
                additionalProperties: true
                description: How its product is listed for later reductions.
              warnings:
                type: array
                items:
                  $ref: "#/components/schemas/Reason"
        missing:
          type: array
          items:
            $ref: "#/components/schemas/RefusedPart"
          description: The calibrations that each exposure lacks.
        refused:
          type: array
          items:
            $ref: "#/components/schemas/RefusedPart"
    Report:
      type: object
      required:
        - frames
        - spectra
        - slits
        - refused
      properties:
        frames:
          type: array
          items:
            type: object
            required:
              - name
              - kind
              - why
            properties:
              name:
                type: string
              kind:
                type: string
                enum:
                  - bias
                  - dark
                  - flat
                  - arc
                  - standard
                  - science
                  - image
                  - unknown
              why:
                type: string
        spectra:
          type: array
          items:
            type: object
            required:
              - file
              - frame
              - slit
              - verdict
              - reasons
            properties:
              file:
                type: string
              fluxFile:
                type: string
                description: The same in physical fluxes.
              noFlux:
                $ref: "#/components/schemas/Reason"
              frame:
                type: string
              slit:
                type: number
              verdict:
                type: string
                enum:
                  - good
                  - warning
                  - refused
              reasons:
                type: array
                items:
                  $ref: "#/components/schemas/Reason"
        slits:
          type: array
          items:
            type: object
            required:
              - step
              - frame
              - slit
              - spectra
              - verdict
              - reasons
            properties:
              step:
                type: string
              frame:
                type: string
              slit:
                type: number
              spectra:
                type: integer
                description: How many spectra it gave.
              verdict:
                type: string
                enum:
                  - good
                  - warning
                  - refused
              reasons:
                type: array
                items:
                  $ref: "#/components/schemas/Reason"
        refused:
          type: array
          items:
            $ref: "#/components/schemas/RefusedPart"
      additionalProperties: true
      description: The report.json of `slitworks reduce`.
    Rule:
      type: object
      required:
        - id
        - settleSeconds
        - createdAt
      properties:
        id:
          type: string
        name:
          type: string
        search:
          type: object
          additionalProperties: true
          description: The exposures that it reduces.
        parameters:
          type: object
          additionalProperties: true
          description: The names that `slitworks reduce --set` takes.
        instrument:
          type:
            - string
            - object
          additionalProperties: true
          description: A name that /v1/instruments lists, such as `generic`, or a profile.
        priority:
          type: integer
          minimum: -100
          maximum: 100
          description: "Among the project's own queued jobs, the highest runs first. Without it: 0."
        settleSeconds:
          type: number
        createdAt:
          type: string
          format: date-time
        idle:
          type: boolean
          description: It has acted on all that has arrived. Absent in lists.
      additionalProperties: false
    RuleFrame:
      type: object
      required:
        - frameId
      properties:
        frameId:
          type: string
        night:
          type: string
        reductionId:
          type: string
          description: The latest reduction that the rule made of it.
        problem:
          type: string
          description: Why it cannot be reduced now.
      additionalProperties: false
    Reprocessing:
      type: object
      required:
        - reductions
        - skipped
      properties:
        reductions:
          type: array
          items:
            type: object
            required:
              - frames
              - steps
            properties:
              id:
                type: string
                description: Absent in a dry run.
              night:
                type: string
              frames:
                type: array
                items:
                  type: string
              steps:
                type: integer
            additionalProperties: false
        skipped:
          type: array
          items:
            type: object
            required:
              - frameId
              - problem
            properties:
              frameId:
                type: string
              problem:
                type: string
            additionalProperties: false
      additionalProperties: false
    Webhook:
      type: object
      required:
        - id
        - url
        - events
        - enabled
        - createdAt
      properties:
        id:
          type: string
        url:
          type: string
        events:
          type: array
          items:
            type: string
            enum:
              - job.succeeded
              - job.failed
              - job.cancelled
              - reduction.succeeded
              - reduction.failed
              - reduction.cancelled
        enabled:
          type: boolean
        disabledReason:
          type: string
        createdAt:
          type: string
          format: date-time
      additionalProperties: false
    WebhookWithSecret:
      type: object
      required:
        - id
        - url
        - events
        - enabled
        - createdAt
        - secret
      properties:
        id:
          type: string
        url:
          type: string
        events:
          type: array
          items:
            type: string
            enum:
              - job.succeeded
              - job.failed
              - job.cancelled
              - reduction.succeeded
              - reduction.failed
              - reduction.cancelled
        enabled:
          type: boolean
        disabledReason:
          type: string
        createdAt:
          type: string
          format: date-time
        secret:
          type: string
          description: Signs the messages. It is shown only this once.
      additionalProperties: false
    WebhookPayload:
      type: object
      required:
        - type
        - timestamp
        - data
      properties:
        type:
          type: string
          enum:
            - job.succeeded
            - job.failed
            - job.cancelled
            - reduction.succeeded
            - reduction.failed
            - reduction.cancelled
        timestamp:
          type: string
          format: date-time
        data:
          type: object
          required:
            - id
            - status
          properties:
            id:
              type: string
            status:
              type: string
              enum:
                - succeeded
                - failed
                - cancelled
            reductionId:
              type: string
            step:
              type: string
            message:
              type: string
          additionalProperties: false
      additionalProperties: false
      description: The body that an endpoint receives.
    WebhookDelivery:
      type: object
      required:
        - id
        - status
        - payload
        - attempts
      properties:
        id:
          type: string
          description: The header webhook-id of every attempt.
        status:
          type: string
          enum:
            - pending
            - delivered
            - failed
        payload:
          $ref: "#/components/schemas/WebhookPayload"
        attempts:
          type: integer
        result:
          type: string
          description: How the last attempt ended.
        nextAttemptAt:
          type: string
          format: date-time
        deliveredAt:
          type: string
          format: date-time
      additionalProperties: false
  securitySchemes:
    apiKey:
      type: http
      scheme: bearer
      description: A key from `slitworks keys create`. GET needs the scope read and other methods write, unless the route
        names another. A server that has never had a key needs none, and listens on loopback only.
paths:
  /healthz:
    get:
      operationId: getHealth
      summary: The process answers
      tags:
        - operation
      security: []
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                required:
                  - status
                  - version
                properties:
                  status:
                    type: string
                  version:
                    type: string
                additionalProperties: false
  /readyz:
    get:
      operationId: getReadiness
      summary: Catalog, queue and storage answer
      tags:
        - operation
      security: []
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                required:
                  - status
                  - version
                properties:
                  status:
                    type: string
                  version:
                    type: string
                additionalProperties: false
        "503":
          description: Some part does not answer.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /metrics:
    get:
      operationId: getMetrics
      summary: Prometheus metrics
      tags:
        - operation
      responses:
        "200":
          description: The metrics.
          content:
            text/plain:
              schema:
                type: string
                format: binary
  /v1/project:
    get:
      operationId: getProject
      summary: The caller's project, its usage and quotas
      tags:
        - access
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Project"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/keys:
    post:
      operationId: createKey
      summary: Make a key for this project
      tags:
        - access
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                scope:
                  type: string
                  enum:
                    - read
                    - write
                    - admin
                  description: "Each includes those before it. Without it: write."
                label:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: Who or what uses the key.
              additionalProperties: false
      security:
        - apiKey:
            - admin
      responses:
        "201":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NewKey"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listKeys
      summary: List this project's keys
      tags:
        - access
      parameters:
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      security:
        - apiKey:
            - admin
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Key"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/keys/{id}/revoke:
    post:
      operationId: revokeKey
      summary: Revoke a key for good
      tags:
        - access
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      security:
        - apiKey:
            - admin
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Key"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/frames/{id}:
    delete:
      operationId: deleteFrame
      summary: Drop a frame's bytes, and keep its record
      tags:
        - frames
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "204":
          description: Deleted.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: getFrame
      summary: One frame, with its header
      tags:
        - frames
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/FrameDetail"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/products/{id}:
    delete:
      operationId: deleteProduct
      summary: Drop a product's bytes, and keep its record
      tags:
        - products
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "204":
          description: Deleted.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: getProduct
      summary: Provenance and quality figures
      tags:
        - products
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/ProductDetail"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions/{id}:
    delete:
      operationId: deleteReduction
      summary: Delete a reduction and its products, and keep their records
      tags:
        - reductions
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "204":
          description: Deleted.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: getReduction
      summary: One reduction
      tags:
        - reductions
      parameters:
        - schema:
            type: number
            minimum: 0
            maximum: 3600
          in: query
          name: wait
          required: false
          description: Hold the answer until it has ended, for at most these seconds.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reduction"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/retention:
    get:
      operationId: getRetention
      summary: How long frames and products are kept
      tags:
        - retention
      responses:
        "200":
          description: The retention.
          content:
            application/json:
              schema:
                type: object
                properties:
                  frameDays:
                    type: number
                    exclusiveMinimum: 0
                    maximum: 365000
                    description: "Days for which frames are kept. Absent: for ever."
                  productDays:
                    type: number
                    exclusiveMinimum: 0
                    maximum: 365000
                    description: "Days for which products are kept. Absent: for ever."
                additionalProperties: false
                description: The retention.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    put:
      operationId: setRetention
      summary: Delete frames and products by age
      tags:
        - retention
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                frameDays:
                  type: number
                  exclusiveMinimum: 0
                  maximum: 365000
                  description: "Days for which frames are kept. Absent: for ever."
                productDays:
                  type: number
                  exclusiveMinimum: 0
                  maximum: 365000
                  description: "Days for which products are kept. Absent: for ever."
              additionalProperties: false
              description: The retention.
        description: The retention.
      security:
        - apiKey:
            - admin
      responses:
        "200":
          description: The retention.
          content:
            application/json:
              schema:
                type: object
                properties:
                  frameDays:
                    type: number
                    exclusiveMinimum: 0
                    maximum: 365000
                    description: "Days for which frames are kept. Absent: for ever."
                  productDays:
                    type: number
                    exclusiveMinimum: 0
                    maximum: 365000
                    description: "Days for which products are kept. Absent: for ever."
                additionalProperties: false
                description: The retention.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/events:
    get:
      operationId: followJob
      summary: Progress as server-sent events, from the first to the last
      tags:
        - jobs
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
        - schema:
            type: string
            pattern: ^\d{1,18}$
          in: header
          name: last-event-id
          required: false
          description: the id of the last event seen
      responses:
        "200":
          description: Events named `job` or `reduction`, with `{id, status, progress, step?, message?}`.
          content:
            text/event-stream:
              schema:
                type: string
                format: binary
        "204":
          description: The last event has been seen. An EventSource stops here.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions/{id}/events:
    get:
      operationId: followReduction
      summary: Progress as server-sent events, from the first to the last
      tags:
        - reductions
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
        - schema:
            type: string
            pattern: ^\d{1,18}$
          in: header
          name: last-event-id
          required: false
          description: the id of the last event seen
      responses:
        "200":
          description: Events named `job` or `reduction`, with `{id, status, progress, step?, message?}`.
          content:
            text/event-stream:
              schema:
                type: string
                format: binary
        "204":
          description: The last event has been seen. An EventSource stops here.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/frames:
    get:
      operationId: listFrames
      summary: Search the catalog
      tags:
        - frames
      parameters:
        - schema:
            type: string
            enum:
              - bias
              - dark
              - flat
              - arc
              - standard
              - science
              - image
              - unknown
          in: query
          name: kind
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: instrument
          required: false
          description: The instrument, exactly as frames give it.
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: target
          required: false
          description: Part of the target, in any letter case.
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: name
          required: false
          description: Part of the file name, in any letter case.
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: sha256
          required: false
          description: The hash of the bytes.
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: from
          required: false
          description: Observed at or after this UTC date or time, such as 2024-03-09T12:00:00.
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: to
          required: false
          description: Observed before this UTC date or time.
        - schema:
            type: string
            pattern: ^\d{4}-\d\d-\d\d$
          in: query
          name: night
          required: false
          description: the date on which the night began, such as 2024-03-09
        - schema:
            type: number
            minimum: 0
            maximum: 360
          in: query
          name: ra
          required: false
          description: The cone's right ascension (ICRS) in degrees.
        - schema:
            type: number
            minimum: -90
            maximum: 90
          in: query
          name: dec
          required: false
          description: The cone's declination in degrees.
        - schema:
            type: number
            minimum: 0
            maximum: 180
          in: query
          name: radius
          required: false
          description: The cone's radius in degrees.
        - schema:
            type:
              - array
              - string
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
            items:
              type: string
              maxLength: 1000
              pattern: ^[^\u0000-\u001f]*$
            maxItems: 20
          in: query
          name: header
          required: false
          description: KEYWORD=value, such as ESO.DPR.CATG=SCIENCE. Of several, all must hold.
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Frame"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: uploadFrames
      summary: Upload frames
      tags:
        - frames
      description: If one file is refused, none is stored. The same bytes give the same id and keep their first name.
      requestBody:
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: array
                  items:
                    type: string
                    format: binary
          application/octet-stream:
            schema:
              type: string
              format: binary
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: name
          required: false
          description: The file name of a raw body.
        - schema:
            enum:
              - fits
              - any
          in: query
          name: accept
          required: false
          description: With `any`, tables, text and archives are stored too, to be inputs of jobs. The default is `fits`.
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "200":
          description: The frames, in the order sent.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Frame"
                additionalProperties: false
                description: The frames, in the order sent.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/frames/{id}/content:
    get:
      operationId: getFrameContent
      summary: Download a frame
      tags:
        - frames
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: The bytes as uploaded.
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
        "206":
          description: The one range that Range asked for.
          content:
            application/octet-stream:
              schema:
                type: string
                format: binary
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/instruments:
    get:
      operationId: listInstruments
      summary: List instrument profiles
      tags:
        - recipes
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      type: object
                      required:
                        - name
                        - builtIn
                        - profile
                      properties:
                        name:
                          type: string
                          description: What `instrument` takes in a job, a reduction or a rule.
                        description:
                          type: string
                        builtIn:
                          type: boolean
                          description: False for the profile of a plugin.
                        profile:
                          type: object
                          additionalProperties: true
                          description: The whole profile.
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs:
    post:
      operationId: submitJob
      summary: Run one recipe
      tags:
        - jobs
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - recipe
                - inputs
              properties:
                recipe:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: The name of a recipe.
                inputs:
                  type: array
                  items:
                    type: object
                    required:
                      - id
                      - tag
                    properties:
                      id:
                        type: string
                        pattern: ^[\w-]{1,64}$
                        description: an id that the service gave
                      tag:
                        type: string
                        minLength: 1
                        maxLength: 1000
                        pattern: ^[^\u0000-\u001f]*$
                        description: One of the recipe's input tags.
                      name:
                        type: string
                        minLength: 1
                        maxLength: 1000
                        pattern: ^[^\u0000-\u001f]*$
                        description: The name to use in products, in place of the one in the catalog.
                      overrides:
                        type: object
                        properties:
                          kind:
                            enum:
                              - bias
                              - dark
                              - flat
                              - arc
                              - standard
                              - science
                              - image
                              - unknown
                          instrument:
                            type: string
                            minLength: 1
                            maxLength: 200
                          target:
                            type: string
                            minLength: 1
                            maxLength: 200
                          dateObs:
                            type: string
                            pattern: ^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z?$
                          mjd:
                            type: number
                            minimum: 15020
                            maximum: 88069
                          exposureTime:
                            type: number
                            minimum: 0
                          airmass:
                            type: number
                            minimum: 1
                            maximum: 40
                          ra:
                            type: number
                            minimum: 0
                            maximum: 360
                          dec:
                            type: number
                            minimum: -90
                            maximum: 90
                          site:
                            type: object
                            required:
                              - longitude
                              - latitude
                              - elevation
                            properties:
                              longitude:
                                type: number
                                minimum: -180
                                maximum: 360
                              latitude:
                                type: number
                                minimum: -90
                                maximum: 90
                              elevation:
                                type: number
                                minimum: -500
                                maximum: 9000
                            additionalProperties: false
                          disperser:
                            type: string
                            minLength: 1
                            maxLength: 200
                          setting:
                            type: string
                            minLength: 1
                            maxLength: 200
                          filter:
                            type: string
                            minLength: 1
                            maxLength: 200
                          mask:
                            type: string
                            minLength: 1
                            maxLength: 200
                          window:
                            type: string
                            minLength: 1
                            maxLength: 200
                          readout:
                            type: string
                            minLength: 1
                            maxLength: 200
                          slitWidth:
                            type: number
                            exclusiveMinimum: 0
                          binning:
                            type: array
                            items:
                              type: integer
                              minimum: 1
                              maximum: 64
                            minItems: 2
                            maxItems: 2
                          lamps:
                            type: array
                            items:
                              type: string
                              pattern: ^[A-Z][a-z]?$
                            maxItems: 16
                          dispersion:
                            type: number
                            exclusiveMinimum: 0
                          centralWavelength:
                            type: number
                            exclusiveMinimum: 0
                          biasRemoved:
                            type: boolean
                          gain:
                            type: number
                            exclusiveMinimum: 0
                          readNoise:
                            type: number
                            exclusiveMinimum: 0
                          saturation:
                            type: number
                            exclusiveMinimum: 0
                          dispersionAxis:
                            enum:
                              - x
                              - y
                          dataSection:
                            type: string
                            pattern: ^\[ *(\*|\d+:\d+) *, *(\*|\d+:\d+) *\]$
                          overscanSection:
                            type: string
                            pattern: ^\[ *(\*|\d+:\d+) *, *(\*|\d+:\d+) *\]$
                        additionalProperties: false
                    additionalProperties: false
                  description: Frames and products.
                parameters:
                  type: object
                  additionalProperties: true
                  description: See the schema `<recipe>.parameters`.
                instrument:
                  type:
                    - string
                    - object
                  additionalProperties: true
                  description: A name that /v1/instruments lists, such as `generic`, or a profile.
                priority:
                  type: integer
                  minimum: -100
                  maximum: 100
                  description: "Among the project's own queued jobs, the highest runs first. Without it: 0."
                warnings:
                  type: array
                  items:
                    type: object
                    required:
                      - code
                      - message
                    properties:
                      code:
                        type: string
                        pattern: ^[a-z0-9-]{1,64}$
                      message:
                        type: string
                        minLength: 1
                        maxLength: 1000
                        pattern: ^[^\u0000-\u001f]*$
                        description: The cause and what to do.
                    additionalProperties: false
                  maxItems: 100
                  description: Doubts about the inputs, for the products’ verdicts. To run a planned job again, pass its own.
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listJobs
      summary: List jobs
      tags:
        - jobs
      parameters:
        - schema:
            type: string
            enum:
              - queued
              - running
              - succeeded
              - failed
              - cancelled
          in: query
          name: status
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: recipe
          required: false
          description: The name of a recipe.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: query
          name: reduction
          required: false
          description: an id that the service gave
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/JobSummary"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}:
    get:
      operationId: getJob
      summary: One job
      tags:
        - jobs
      parameters:
        - schema:
            type: number
            minimum: 0
            maximum: 3600
          in: query
          name: wait
          required: false
          description: Hold the answer until it has ended, for at most these seconds.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/jobs/{id}/cancel:
    post:
      operationId: cancelJob
      summary: Cancel a job
      tags:
        - jobs
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Job"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/frames/{id}/thumbnail:
    get:
      operationId: getFrameThumbnail
      summary: A small picture of a frame
      tags:
        - frames
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: The raw pixels in zscale, from 64 to 256 on a side.
          content:
            image/png:
              schema:
                type: string
                format: binary
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/products/{id}/sparkline:
    get:
      operationId: getProductSparkline
      summary: The outline of a spectrum
      tags:
        - products
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Sparkline"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/quality:
    get:
      operationId: listQuality
      summary: Quality figures of calibrations, night by night
      tags:
        - products
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: instrument
          required: false
          description: As the catalog spells it.
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/QualityPoint"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/products:
    get:
      operationId: listProducts
      summary: List products
      tags:
        - products
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: tag
          required: false
          description: Such as SPECTRUM. Without it, every tag but QUICK_LOOK.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: query
          name: job
          required: false
          description: an id that the service gave
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: query
          name: reduction
          required: false
          description: an id that the service gave
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: query
          name: frame
          required: false
          description: an id that the service gave
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: input
          required: false
          description: The id of a product that its job took as an input.
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Product"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/products/{id}/content:
    get:
      operationId: getProductContent
      summary: Download a product, or export a spectrum
      tags:
        - products
      parameters:
        - schema:
            enum:
              - csv
              - ecsv
              - votable
              - iraf
              - eso
              - fits
          in: query
          name: format
          required: false
          description: "iraf is a linear 1-D FITS image, eso a FITS table of one row, and fits the usual table. Unset: fits."
        - schema:
            enum:
              - air
              - vacuum
          in: query
          name: medium
          required: false
          description: "The medium of the wavelengths. Unset: that of the (first) spectrum."
        - schema:
            enum:
              - topocentric
              - barycentric
          in: query
          name: frame
          required: false
          description: "The frame of rest of the wavelengths. Unset: that of the (first) spectrum."
        - schema:
            enum:
              - flux
              - error
              - sky
              - mask
          in: query
          name: column
          required: false
          description: "For iraf: what the image holds. Unset: flux."
        - schema:
            type: number
            minimum: 0.001
          in: query
          name: step
          required: false
          description: "For iraf: Angstrom a pixel. Unset: about the median pixel."
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: The bytes, in the media type of the product or the format.
          content:
            "*/*":
              schema:
                type: string
                format: binary
        "206":
          description: The one range that Range asked for.
          content:
            "*/*":
              schema:
                type: string
                format: binary
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/recipes:
    get:
      operationId: listRecipes
      summary: List recipes
      tags:
        - recipes
      parameters:
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: search
          required: false
          description: Words in the help.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Recipe"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/recipes/{name}:
    get:
      operationId: getRecipe
      summary: Inputs, parameters, products and help
      tags:
        - recipes
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Recipe"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions:
    post:
      operationId: submitReduction
      summary: Classify frames, match calibrations and run the whole chain
      tags:
        - reductions
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - frames
              properties:
                frames:
                  type: array
                  items:
                    type:
                      - string
                      - object
                    required:
                      - id
                    properties:
                      id:
                        type: string
                        pattern: ^[\w-]{1,64}$
                        description: an id that the service gave
                      name:
                        type: string
                        minLength: 1
                        maxLength: 1000
                        pattern: ^[^\u0000-\u001f]*$
                        description: The name to use in products, in place of the one in the catalog.
                      overrides:
                        type: object
                        properties:
                          kind:
                            enum:
                              - bias
                              - dark
                              - flat
                              - arc
                              - standard
                              - science
                              - image
                              - unknown
                          instrument:
                            type: string
                            minLength: 1
                            maxLength: 200
                          target:
                            type: string
                            minLength: 1
                            maxLength: 200
                          dateObs:
                            type: string
                            pattern: ^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z?$
                          mjd:
                            type: number
                            minimum: 15020
                            maximum: 88069
                          exposureTime:
                            type: number
                            minimum: 0
                          airmass:
                            type: number
                            minimum: 1
                            maximum: 40
                          ra:
                            type: number
                            minimum: 0
                            maximum: 360
                          dec:
                            type: number
                            minimum: -90
                            maximum: 90
                          site:
                            type: object
                            required:
                              - longitude
                              - latitude
                              - elevation
                            properties:
                              longitude:
                                type: number
                                minimum: -180
                                maximum: 360
                              latitude:
                                type: number
                                minimum: -90
                                maximum: 90
                              elevation:
                                type: number
                                minimum: -500
                                maximum: 9000
                            additionalProperties: false
                          disperser:
                            type: string
                            minLength: 1
                            maxLength: 200
                          setting:
                            type: string
                            minLength: 1
                            maxLength: 200
                          filter:
                            type: string
                            minLength: 1
                            maxLength: 200
                          mask:
                            type: string
                            minLength: 1
                            maxLength: 200
                          window:
                            type: string
                            minLength: 1
                            maxLength: 200
                          readout:
                            type: string
                            minLength: 1
                            maxLength: 200
                          slitWidth:
                            type: number
                            exclusiveMinimum: 0
                          binning:
                            type: array
                            items:
                              type: integer
                              minimum: 1
                              maximum: 64
                            minItems: 2
                            maxItems: 2
                          lamps:
                            type: array
                            items:
                              type: string
                              pattern: ^[A-Z][a-z]?$
                            maxItems: 16
                          dispersion:
                            type: number
                            exclusiveMinimum: 0
                          centralWavelength:
                            type: number
                            exclusiveMinimum: 0
                          biasRemoved:
                            type: boolean
                          gain:
                            type: number
                            exclusiveMinimum: 0
                          readNoise:
                            type: number
                            exclusiveMinimum: 0
                          saturation:
                            type: number
                            exclusiveMinimum: 0
                          dispersionAxis:
                            enum:
                              - x
                              - y
                          dataSection:
                            type: string
                            pattern: ^\[ *(\*|\d+:\d+) *, *(\*|\d+:\d+) *\]$
                          overscanSection:
                            type: string
                            pattern: ^\[ *(\*|\d+:\d+) *, *(\*|\d+:\d+) *\]$
                        additionalProperties: false
                    additionalProperties: false
                    pattern: ^[\w-]{1,64}$
                    description: a frame's id, or an object that holds it
                  minItems: 1
                parameters:
                  type: object
                  additionalProperties: true
                  description: The names that `slitworks reduce --set` takes.
                instrument:
                  type:
                    - string
                    - object
                  additionalProperties: true
                  description: A name that /v1/instruments lists, such as `generic`, or a profile.
                standalone:
                  type: boolean
                  description: Use no master and no remembered set-up of the catalog.
                priority:
                  type: integer
                  minimum: -100
                  maximum: 100
                  description: "Among the project's own queued jobs, the highest runs first. Without it: 0."
                dryRun:
                  type: boolean
                  description: Answer with the plan, and run nothing.
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Plan"
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reduction"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listReductions
      summary: List reductions
      tags:
        - reductions
      parameters:
        - schema:
            type: string
            enum:
              - queued
              - running
              - succeeded
              - failed
              - cancelled
          in: query
          name: status
          required: false
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/ReductionSummary"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions/{id}/cancel:
    post:
      operationId: cancelReduction
      summary: Cancel the steps that have not ended
      tags:
        - reductions
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reduction"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions/{id}/plan:
    get:
      operationId: getPlan
      summary: The plan, with the reason for each choice
      tags:
        - reductions
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Plan"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions/{id}/request:
    get:
      operationId: getReductionRequest
      summary: What was asked for, to change and submit again
      tags:
        - reductions
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                required:
                  - frames
                properties:
                  frames:
                    type: array
                    items:
                      type:
                        - string
                        - object
                      required:
                        - id
                      properties:
                        id:
                          type: string
                          pattern: ^[\w-]{1,64}$
                          description: an id that the service gave
                        name:
                          type: string
                          minLength: 1
                          maxLength: 1000
                          pattern: ^[^\u0000-\u001f]*$
                          description: The name to use in products, in place of the one in the catalog.
                        overrides:
                          type: object
                          properties:
                            kind:
                              enum:
                                - bias
                                - dark
                                - flat
                                - arc
                                - standard
                                - science
                                - image
                                - unknown
                            instrument:
                              type: string
                              minLength: 1
                              maxLength: 200
                            target:
                              type: string
                              minLength: 1
                              maxLength: 200
                            dateObs:
                              type: string
                              pattern: ^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z?$
                            mjd:
                              type: number
                              minimum: 15020
                              maximum: 88069
                            exposureTime:
                              type: number
                              minimum: 0
                            airmass:
                              type: number
                              minimum: 1
                              maximum: 40
                            ra:
                              type: number
                              minimum: 0
                              maximum: 360
                            dec:
                              type: number
                              minimum: -90
                              maximum: 90
                            site:
                              type: object
                              required:
                                - longitude
                                - latitude
                                - elevation
                              properties:
                                longitude:
                                  type: number
                                  minimum: -180
                                  maximum: 360
                                latitude:
                                  type: number
                                  minimum: -90
                                  maximum: 90
                                elevation:
                                  type: number
                                  minimum: -500
                                  maximum: 9000
                              additionalProperties: false
                            disperser:
                              type: string
                              minLength: 1
                              maxLength: 200
                            setting:
                              type: string
                              minLength: 1
                              maxLength: 200
                            filter:
                              type: string
                              minLength: 1
                              maxLength: 200
                            mask:
                              type: string
                              minLength: 1
                              maxLength: 200
                            window:
                              type: string
                              minLength: 1
                              maxLength: 200
                            readout:
                              type: string
                              minLength: 1
                              maxLength: 200
                            slitWidth:
                              type: number
                              exclusiveMinimum: 0
                            binning:
                              type: array
                              items:
                                type: integer
                                minimum: 1
                                maximum: 64
                              minItems: 2
                              maxItems: 2
                            lamps:
                              type: array
                              items:
                                type: string
                                pattern: ^[A-Z][a-z]?$
                              maxItems: 16
                            dispersion:
                              type: number
                              exclusiveMinimum: 0
                            centralWavelength:
                              type: number
                              exclusiveMinimum: 0
                            biasRemoved:
                              type: boolean
                            gain:
                              type: number
                              exclusiveMinimum: 0
                            readNoise:
                              type: number
                              exclusiveMinimum: 0
                            saturation:
                              type: number
                              exclusiveMinimum: 0
                            dispersionAxis:
                              enum:
                                - x
                                - y
                            dataSection:
                              type: string
                              pattern: ^\[ *(\*|\d+:\d+) *, *(\*|\d+:\d+) *\]$
                            overscanSection:
                              type: string
                              pattern: ^\[ *(\*|\d+:\d+) *, *(\*|\d+:\d+) *\]$
                          additionalProperties: false
                      additionalProperties: false
                      pattern: ^[\w-]{1,64}$
                      description: a frame's id, or an object that holds it
                    minItems: 1
                  parameters:
                    type: object
                    additionalProperties: true
                    description: The names that `slitworks reduce --set` takes.
                  instrument:
                    type:
                      - string
                      - object
                    additionalProperties: true
                    description: A name that /v1/instruments lists, such as `generic`, or a profile.
                  standalone:
                    type: boolean
                    description: Use no master and no remembered set-up of the catalog.
                  priority:
                    type: integer
                    minimum: -100
                    maximum: 100
                    description: "Among the project's own queued jobs, the highest runs first. Without it: 0."
                  dryRun:
                    type: boolean
                    description: Answer with the plan, and run nothing.
                additionalProperties: false
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions/{id}/report:
    get:
      operationId: getReport
      summary: The report, once it has ended
      tags:
        - reductions
      parameters:
        - schema:
            type: number
            minimum: 0
            maximum: 3600
          in: query
          name: wait
          required: false
          description: Hold the answer until it has ended, for at most these seconds.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: The report.json of `slitworks reduce`.
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Report"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reductions/{id}/archive:
    get:
      operationId: getArchive
      summary: Every product and the report, once it has ended
      tags:
        - reductions
      parameters:
        - schema:
            type: number
            minimum: 0
            maximum: 3600
          in: query
          name: wait
          required: false
          description: Hold the answer until it has ended, for at most these seconds.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: A zip of what `slitworks reduce` writes.
          content:
            application/zip:
              schema:
                type: string
                format: binary
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/uploads:
    options:
      operationId: describeUploads
      summary: What this tus server supports
      tags:
        - frames
      responses:
        "204":
          description: See the Tus-* headers.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: createUpload
      summary: Begin a resumable upload (tus 1.0)
      tags:
        - frames
      description: Needs Tus-Resumable, Upload-Length, and Upload-Metadata with a filename.
      responses:
        "201":
          description: Location names the upload.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/uploads/{id}:
    patch:
      operationId: continueUpload
      summary: Add bytes to an upload
      tags:
        - frames
      description: Needs Tus-Resumable, Upload-Offset, and a body of type application/offset+octet-stream.
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "204":
          description: The bytes are stored. Once it is complete, slitworks-frame-id names its frame.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteUpload
      summary: Give up an upload
      tags:
        - frames
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "204":
          description: It is gone.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: getUpload
      summary: An upload, and the frame that it became
      tags:
        - frames
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: The upload.
          content:
            application/json:
              schema:
                type: object
                required:
                  - id
                  - name
                  - size
                  - offset
                  - expiresAt
                properties:
                  id:
                    type: string
                  name:
                    type: string
                  size:
                    type: integer
                  offset:
                    type: integer
                  frame:
                    type: string
                    description: The id of the frame that it became.
                  expiresAt:
                    type: string
                    format: date-time
                additionalProperties: false
                description: The upload.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/rules:
    post:
      operationId: createRule
      summary: Reduce exposures as they arrive
      tags:
        - rules
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                name:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: For your own use.
                search:
                  type: object
                  properties:
                    kind:
                      type: string
                      enum:
                        - science
                        - standard
                      default: science
                    instrument:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: The instrument, exactly as frames give it.
                    target:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Part of the target, in any letter case.
                    name:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Part of the file name, in any letter case.
                    sha256:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: The hash of the bytes.
                    from:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Observed at or after this UTC date or time, such as 2024-03-09T12:00:00.
                    to:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Observed before this UTC date or time.
                    night:
                      type: string
                      pattern: ^\d{4}-\d\d-\d\d$
                      description: the date on which the night began, such as 2024-03-09
                    ra:
                      type: number
                      minimum: 0
                      maximum: 360
                      description: The cone's right ascension (ICRS) in degrees.
                    dec:
                      type: number
                      minimum: -90
                      maximum: 90
                      description: The cone's declination in degrees.
                    radius:
                      type: number
                      minimum: 0
                      maximum: 180
                      description: The cone's radius in degrees.
                    header:
                      type:
                        - array
                        - string
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      items:
                        type: string
                        maxLength: 1000
                        pattern: ^[^\u0000-\u001f]*$
                      maxItems: 20
                      description: KEYWORD=value, such as ESO.DPR.CATG=SCIENCE. Of several, all must hold.
                  additionalProperties: false
                  description: The exposures to reduce, by the parameters of GET /v1/frames.
                parameters:
                  type: object
                  additionalProperties: true
                  description: The names that `slitworks reduce --set` takes.
                instrument:
                  type:
                    - string
                    - object
                  additionalProperties: true
                  description: A name that /v1/instruments lists, such as `generic`, or a profile.
                priority:
                  type: integer
                  minimum: -100
                  maximum: 100
                  description: "Among the project's own queued jobs, the highest runs first. Without it: 0."
                settleSeconds:
                  type: number
                  minimum: 0
                  maximum: 86400
                  default: 30
                  description: How long a detector's frames must pause before the rule acts.
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "201":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Rule"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listRules
      summary: List rules
      tags:
        - rules
      parameters:
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Rule"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/rules/{id}:
    get:
      operationId: getRule
      summary: One rule
      tags:
        - rules
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Rule"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteRule
      summary: End a rule. Its reductions stay
      tags:
        - rules
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "204":
          description: Deleted.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/rules/{id}/frames:
    get:
      operationId: listRuleFrames
      summary: A rule's exposures, each with its latest reduction
      tags:
        - rules
      parameters:
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/RuleFrame"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/reprocessing:
    post:
      operationId: reprocess
      summary: Reduce the exposures that a search finds
      tags:
        - reductions
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - search
              properties:
                search:
                  type: object
                  properties:
                    kind:
                      type: string
                      enum:
                        - science
                        - standard
                      default: science
                    instrument:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: The instrument, exactly as frames give it.
                    target:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Part of the target, in any letter case.
                    name:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Part of the file name, in any letter case.
                    sha256:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: The hash of the bytes.
                    from:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Observed at or after this UTC date or time, such as 2024-03-09T12:00:00.
                    to:
                      type: string
                      minLength: 1
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      description: Observed before this UTC date or time.
                    night:
                      type: string
                      pattern: ^\d{4}-\d\d-\d\d$
                      description: the date on which the night began, such as 2024-03-09
                    ra:
                      type: number
                      minimum: 0
                      maximum: 360
                      description: The cone's right ascension (ICRS) in degrees.
                    dec:
                      type: number
                      minimum: -90
                      maximum: 90
                      description: The cone's declination in degrees.
                    radius:
                      type: number
                      minimum: 0
                      maximum: 180
                      description: The cone's radius in degrees.
                    header:
                      type:
                        - array
                        - string
                      maxLength: 1000
                      pattern: ^[^\u0000-\u001f]*$
                      items:
                        type: string
                        maxLength: 1000
                        pattern: ^[^\u0000-\u001f]*$
                      maxItems: 20
                      description: KEYWORD=value, such as ESO.DPR.CATG=SCIENCE. Of several, all must hold.
                  additionalProperties: false
                  description: The exposures to reduce, by the parameters of GET /v1/frames.
                parameters:
                  type: object
                  additionalProperties: true
                  description: The names that `slitworks reduce --set` takes.
                instrument:
                  type:
                    - string
                    - object
                  additionalProperties: true
                  description: A name that /v1/instruments lists, such as `generic`, or a profile.
                priority:
                  type: integer
                  minimum: -100
                  maximum: 100
                  description: "Among the project's own queued jobs, the highest runs first. Without it: 0."
                dryRun:
                  type: boolean
                  description: Say what would be reduced, and run nothing.
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reprocessing"
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Reprocessing"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/webhooks:
    post:
      operationId: createWebhook
      summary: Add an endpoint
      tags:
        - webhooks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required:
                - url
              properties:
                url:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: Where to POST, by http or https.
                events:
                  type: array
                  items:
                    type: string
                    enum:
                      - job.succeeded
                      - job.failed
                      - job.cancelled
                      - reduction.succeeded
                      - reduction.failed
                      - reduction.cancelled
                  minItems: 1
                  uniqueItems: true
                  description: "Without it: all."
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "201":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/WebhookWithSecret"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listWebhooks
      summary: List endpoints
      tags:
        - webhooks
      parameters:
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Webhook"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/webhooks/{id}:
    get:
      operationId: getWebhook
      summary: One endpoint
      tags:
        - webhooks
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Webhook"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    patch:
      operationId: changeWebhook
      summary: Change, disable or enable an endpoint
      tags:
        - webhooks
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                url:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: Where to POST, by http or https.
                events:
                  type: array
                  items:
                    type: string
                    enum:
                      - job.succeeded
                      - job.failed
                      - job.cancelled
                      - reduction.succeeded
                      - reduction.failed
                      - reduction.cancelled
                  minItems: 1
                  uniqueItems: true
                  description: "Without it: all."
                enabled:
                  type: boolean
              additionalProperties: false
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Webhook"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteWebhook
      summary: Delete an endpoint and its messages
      tags:
        - webhooks
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "204":
          description: Deleted.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/webhooks/{id}/rotate:
    post:
      operationId: rotateWebhookSecret
      summary: Make a new secret
      tags:
        - webhooks
      parameters:
        - schema:
            type: integer
            minimum: 0
            maximum: 2592000
            default: 86400
          in: query
          name: overlap
          required: false
          description: Seconds for which the old secret also signs.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/WebhookWithSecret"
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/webhooks/{id}/deliveries:
    get:
      operationId: listWebhookDeliveries
      summary: An endpoint's messages
      tags:
        - webhooks
      parameters:
        - schema:
            type: integer
            minimum: 1
            maximum: 1000
            default: 100
          in: query
          name: limit
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: cursor
          required: false
          description: The `next` of the page before.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: One page, newest first.
          content:
            application/json:
              schema:
                type: object
                required:
                  - items
                  - next
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/WebhookDelivery"
                  next:
                    type:
                      - string
                      - "null"
                    description: The `cursor` of the next page, or null on the last.
                additionalProperties: false
                description: One page, newest first.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/webhooks/{id}/retry:
    post:
      operationId: retryWebhookDeliveries
      summary: Send the failed messages again
      tags:
        - webhooks
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
        - schema:
            type: string
          in: header
          name: idempotency-key
          required: false
          description: A repeat within 24 hours gets the first answer, and does nothing again.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                required:
                  - count
                properties:
                  count:
                    type: integer
                additionalProperties: false
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async:
    get:
      operationId: uwsListJobs
      summary: List jobs
      tags:
        - uws
      parameters:
        - schema:
            type: array
            items:
              type: string
              enum:
                - PENDING
                - QUEUED
                - EXECUTING
                - COMPLETED
                - ERROR
                - ABORTED
                - HELD
                - SUSPENDED
                - UNKNOWN
                - ARCHIVED
          in: query
          name: PHASE
          required: false
        - schema:
            type: string
            minLength: 1
            maxLength: 1000
            pattern: ^[^\u0000-\u001f]*$
          in: query
          name: AFTER
          required: false
          description: Only jobs created after this time.
        - schema:
            type: integer
            minimum: 1
          in: query
          name: LAST
          required: false
          description: Only the newest. A list has at most 10000.
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/xml:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: uwsCreateJob
      summary: Create a PENDING job
      tags:
        - uws
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                RECIPE:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: The name of a recipe.
                QUERY:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: The same as RECIPE, for clients of TAP.
                INPUT:
                  type: array
                  items:
                    type: string
                  description: Each is TAG:id, of a frame or a product.
                INSTRUMENT:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: A name that /v1/instruments lists, such as `generic`.
                PHASE:
                  type: string
                  enum:
                    - RUN
                RUNID:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: Your own label.
                EXECUTIONDURATION:
                  type: string
                  pattern: ^\d{1,9}(\.\d*)?( ?s)?$
                  description: seconds, or 0 for no limit
                DESTRUCTION:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: "When to delete the job: ISO 8601, by default in UTC."
              additionalProperties:
                type:
                  - string
                  - array
              description: Other fields are the recipe's parameters.
        description: Other fields are the recipe's parameters.
      responses:
        "303":
          description: Done. Location names the job, or after a deletion the list.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}:
    get:
      operationId: uwsGetJob
      summary: One job
      tags:
        - uws
      parameters:
        - schema:
            type: integer
            minimum: -1
          in: query
          name: WAIT
          required: false
          description: Seconds to wait for the phase to change; -1 for the most.
        - schema:
            type: string
            enum:
              - PENDING
              - QUEUED
              - EXECUTING
              - COMPLETED
              - ERROR
              - ABORTED
              - HELD
              - SUSPENDED
              - UNKNOWN
              - ARCHIVED
          in: query
          name: PHASE
          required: false
          description: Wait only while the job is in this phase.
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/xml:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: uwsDeleteJob
      summary: Abort and delete a job
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "303":
          description: Done. Location names the job, or after a deletion the list.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: uwsChangeJob
      summary: Delete a job, or set its parameters
      tags:
        - uws
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                ACTION:
                  type: string
                  enum:
                    - DELETE
                RECIPE:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: The name of a recipe.
                QUERY:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: The same as RECIPE, for clients of TAP.
                INPUT:
                  type: array
                  items:
                    type: string
                  description: Each is TAG:id, of a frame or a product.
                INSTRUMENT:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: A name that /v1/instruments lists, such as `generic`.
              additionalProperties:
                type:
                  - string
                  - array
              description: Other fields are the recipe's parameters.
        description: Other fields are the recipe's parameters.
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "303":
          description: Done. Location names the job, or after a deletion the list.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/phase:
    get:
      operationId: uwsGetPhase
      summary: A job's phase
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/plain:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: uwsSetPhase
      summary: Run or abort a job
      tags:
        - uws
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required:
                - PHASE
              properties:
                PHASE:
                  type: string
                  enum:
                    - RUN
                    - ABORT
              additionalProperties: false
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "303":
          description: Done. Location names the job, or after a deletion the list.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/executionduration:
    get:
      operationId: uwsGetExecutionDuration
      summary: A job's executionduration
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/plain:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: uwsSetExecutionDuration
      summary: Set a job's executionduration
      tags:
        - uws
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required:
                - EXECUTIONDURATION
              properties:
                EXECUTIONDURATION:
                  type: string
                  pattern: ^\d{1,9}(\.\d*)?( ?s)?$
                  description: seconds, or 0 for no limit
              additionalProperties: false
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "303":
          description: Done. Location names the job, or after a deletion the list.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/destruction:
    get:
      operationId: uwsGetDestruction
      summary: A job's destruction
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/plain:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: uwsSetDestruction
      summary: Set a job's destruction
      tags:
        - uws
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              required:
                - DESTRUCTION
              properties:
                DESTRUCTION:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: "When to delete the job: ISO 8601, by default in UTC."
              additionalProperties: false
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "303":
          description: Done. Location names the job, or after a deletion the list.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/quote:
    get:
      operationId: uwsGetQuote
      summary: A job's quote
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/plain:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/owner:
    get:
      operationId: uwsGetOwner
      summary: A job's owner
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/plain:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/error:
    get:
      operationId: uwsGetError
      summary: A job's error
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/plain:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/parameters:
    get:
      operationId: uwsGetParameters
      summary: A job's parameters
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/xml:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: uwsSetParameters
      summary: Set a PENDING job's parameters
      tags:
        - uws
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties:
                RECIPE:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: The name of a recipe.
                QUERY:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: The same as RECIPE, for clients of TAP.
                INPUT:
                  type: array
                  items:
                    type: string
                  description: Each is TAG:id, of a frame or a product.
                INSTRUMENT:
                  type: string
                  minLength: 1
                  maxLength: 1000
                  pattern: ^[^\u0000-\u001f]*$
                  description: A name that /v1/instruments lists, such as `generic`.
              additionalProperties:
                type:
                  - string
                  - array
              description: Other fields are the recipe's parameters.
        description: Other fields are the recipe's parameters.
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "303":
          description: Done. Location names the job, or after a deletion the list.
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /uws/async/{id}/results:
    get:
      operationId: uwsGetResults
      summary: A job's results
      tags:
        - uws
      parameters:
        - schema:
            type: string
            pattern: ^[\w-]{1,64}$
          in: path
          name: id
          required: true
          description: an id that the service gave
      responses:
        "200":
          description: As UWS 1.1 defines it.
          content:
            text/xml:
              schema:
                type: string
        default:
          description: A problem.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
security:
  - apiKey: []
