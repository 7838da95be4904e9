"""Calls libcpl's vector functions. Reads a JSON list of [name, arguments...] and prints a result for each."""
import ctypes as C
import json
import sys

cpl = C.CDLL('libcplcore.so')
libc = C.CDLL(None)
cpl.cpl_init(0)
SIZE, DOUBLE, POINTER = C.c_longlong, C.c_double, C.c_void_p
ERRORS = {11: 'out-of-range', 13: 'incompatible-input', 14: 'illegal-input', 18: 'division-by-zero'}
TYPES = {8: 1 << 6, 16: 1 << 8, 32: 1 << 10, -32: 1 << 16, -64: 1 << 17}


def call(name, returns, *args, library=cpl):
    function = getattr(library, name)
    function.restype = returns
    result = function(*args)
    return POINTER(result) if returns is POINTER else result


def on(name, returns, *args):
    return call('cpl_vector_' + name, returns, *args)


def vector(values):
    made = on('new', POINTER, SIZE(len(values)))
    for i, value in enumerate(values):
        on('set', C.c_int, made, SIZE(i), DOUBLE(value))
    return made


def listed(made):
    return on('get_data', C.POINTER(DOUBLE), made)[:on('get_size', SIZE, made)] if made else []


def fit_gaussian(x, y, errors, fixed):
    names = ['centre', 'sigma', 'area', 'offset']
    found = [DOUBLE(fixed.get(name, 0)) for name in names]
    mode = sum(2 << k for k, name in enumerate(names) if name not in fixed)
    mse, chi, matrix = DOUBLE(), DOUBLE(), POINTER()
    weighted = [C.byref(chi), C.byref(matrix)] if errors else [None, None]
    sigmas = vector(errors) if errors else None
    on('fit_gaussian', C.c_int, vector(x), None, vector(y), sigmas, mode, *map(C.byref, found), C.byref(mse), *weighted)
    covariance = call('cpl_matrix_get_data', C.POINTER(DOUBLE), matrix)[:16] if matrix else []
    return [each.value for each in found + [mse, chi]] + covariance


def run(name, *args):
    if name == 'fit_gaussian':
        return fit_gaussian(*args)
    if name == 'new':
        return [0] * len(listed(on(name, POINTER, SIZE(args[0]))))
    if name == 'read':
        return listed(on(name, POINTER, args[0].encode()))
    if name == 'load':
        return listed(on(name, POINTER, args[0].encode(), SIZE(args[1])))
    v, rest = vector(args[0]), args[1:]
    if name in ('get_min', 'get_max', 'get_mean', 'get_median', 'get_median_const', 'get_stdev', 'get'):
        return [on(name, DOUBLE, v, *map(SIZE, rest))]
    if name == 'product':
        return [on(name, DOUBLE, v, vector(rest[0]))]
    if name == 'find':
        return [on(name, SIZE, v, DOUBLE(rest[0]))]
    if name in ('extract', 'filter_median_create', 'filter_lowpass_create', 'duplicate'):
        return listed(on(name, POINTER, v, *map(SIZE, rest)))
    if name == 'correlate':
        out = vector([0] * (2 * rest[1] + 1))
        return [on(name, SIZE, out, v, vector(rest[0]))] + listed(out)
    if name == 'dump':
        stream = call('fopen', POINTER, rest[0].encode(), b'w', library=libc)
        on(name, None, v, stream)
        libc.fclose(stream)
    elif name == 'save':
        on(name, C.c_int, v, rest[0].encode(), TYPES[rest[1]], None, 4 if rest[2] else 2)
    elif name in ('fill_kernel_profile', 'set'):
        on(name, C.c_int, v, SIZE(rest[0]), DOUBLE(rest[1]))
    elif name in ('sort', 'set_size'):
        on(name, C.c_int, v, SIZE(rest[0]))
    else:
        on(name, C.c_int, v, *(vector(each) if isinstance(each, list) else DOUBLE(each) for each in rest))
    return listed(v)


results = []
for request in json.load(sys.stdin):
    result = run(*request)
    code = cpl.cpl_error_get_code()
    cpl.cpl_error_reset()
    if not code and any(value != value for value in result):
        result = 'NaN'
    results.append(ERRORS.get(code, f'error {code}') if code else result)
json.dump(results, sys.stdout)
