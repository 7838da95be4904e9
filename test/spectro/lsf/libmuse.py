"""Loads our files with the MUSE pipeline's own library, and prints what it makes of them as JSON."""
import ctypes as C, glob, json, sys

lib = C.CDLL(glob.glob('/usr/lib/*/muse-*/libmuse.so')[0])
P, D, L, I, S = C.c_void_p, C.c_double, C.c_longlong, C.c_int, C.c_char_p


def call(name, returns, *args):
    function = getattr(lib, name)
    function.restype = returns
    return function(*args)


def applied(name, *before):
    values = (D * 41)(*[i / 4 - 5 for i in range(41)])
    call(name, I, *before, P(call('cpl_array_wrap_double', P, values, L(41))), D(5500))
    return list(values)


if len(sys.argv) > 1:
    path = lambda name: S(f'{sys.argv[1]}/{name}.fits'.encode())
    table = lambda name: P(call('cpl_table_load', P, path(name), I(1), I(0)))
    call('cpl_init', None, I(0))
    call('cpl_msg_set_level', None, I(4))
    parameters = P(call('muse_lsf_params_get', P, P(call('muse_lsf_params_load', P, path('lsf_profile'), None, I(1))), I(1), I(2)))
    cube = call('muse_lsf_cube_load', P, path('lsf_profile'), I(1))
    _, planes, wcs = (P * 3).from_address(cube)
    image = P(call('cpl_imagelist_get', P, P(planes), L(1)))
    result = {
        'hermite': applied('muse_lsf_params_apply', parameters),
        'fwhm': call('muse_lsf_fwhm_lambda', D, parameters, D(5500), D(0.01), I(2000)),
        'cube': applied('muse_lsf_apply', image, P(wcs)),
    }
    call('muse_lsf_fold_rectangle', I, image, P(wcs), D(1.25))
    result['folded'] = applied('muse_lsf_apply', image, P(wcs))
    solution = P(call('muse_wave_table_get_poly_for_slice', P, table('WAVECAL_TABLE'), I(2)))
    point = (D * 2)(140, 700)
    result['wavelength'] = call('cpl_polynomial_eval', D, solution, P(call('cpl_vector_wrap', P, L(2), point)))
    edges = (P * 3).from_address(call('muse_trace_table_get_polys_for_slice', P, table('TRACE_TABLE'), I(2)))
    result['edges'] = [call('cpl_polynomial_eval_1d', D, P(edge), D(700), None) for edge in edges[1:]]
    call('muse_lsf_cube_save', I, P(cube), path('their_cube'))
    call('muse_lsf_params_save', I, (P * 2)(parameters, None), path('their_cube'))
    print(json.dumps(result))
