"""Writes size-laws.csv to standard output: each law's functions in 60-digit arithmetic (needs mpmath).

Only the tails are spelled out. The rest comes from them by quadrature and differentiation, so that the table shares no formula
with the code under test. The names are those of NamedLaws.cs.
"""
from mpmath import mp, mpf, diff, erfc, exp, gammainc, inf, log, matrix, nstr, quad, sqrt

mp.dps = 60


def gamma(mean, scv):
    return lambda x: gammainc(1 / mpf(scv), x / mean / scv, inf, regularized=True)


def lognormal(mean, scv):
    variance = log(1 + mpf(scv))
    return lambda x: erfc((log(x / mean) + variance / 2) / sqrt(2 * variance)) / 2


def power(shape, scale):
    return lambda x: (1 + x / scale) ** -mpf(shape)


def weibull(shape, scale):
    return lambda x: exp(-((x / scale) ** shape))


def bounded(shape, low, high):
    cut = (mpf(low) / high) ** shape
    return lambda x: 1 if x <= low else 0 if x >= high else ((low / x) ** shape - cut) / (1 - cut)


def phases(initial, generator):
    rates, vectors = mp.eig(matrix(generator))
    left, right = matrix([initial]) * vectors, vectors**-1 * matrix([1] * len(initial))
    return lambda x: sum(left[i] * right[i] * exp(rate * x) for i, rate in enumerate(rates)).real


# name: tail, sizes, corners
LAWS = {
    "exponential": (lambda x: exp(-x / 2), [1e-12, 1, 1000], []),
    "erlang 4": (gamma(2, 0.25), [1e-6, 1.5, 100], []),
    "erlang 1000": (gamma(2, mpf(1) / 1000), [1.8, 2, 3], [1.5, 1.9, 2.1, 2.5]),
    "hyperexponential": (lambda x: exp(-x) * 0.75 + exp(-x / 1000) / 4, [1e-9, 3, 1e5], []),
    "cyclic phases": (phases([0.25, 0.75, 0], [[-3, 3, 0], [0, -2, 1.5], [4, 0, -5]]), [1e-7, 0.05, 2, 500], []),
    "stiff phases": (phases([1, 0], [[-(2**20), 2**19], [2**-11, -(2**-10)]]), [1e-7, 1, 3000, 1e5], []),
    "gamma 0.4": (gamma(2, 0.4), [1e-3, 2, 200], []),
    "gamma 100": (gamma(2, 100), [1e-30, 1, 300, 5e4], []),
    "gamma 1e9": (gamma(2, 1e9), [1, 1e9, 1e10], []),
    "lognormal 4": (lognormal(2, 4), [0.01, 2, 1e9], []),
    "lognormal 1e-4": (lognormal(2, 1e-4), [1.95, 2, 2.25], [1.7, 1.9, 2.1]),
    "uniform": (lambda x: min(1, max(0, (3 - x) / 2)), [0.5, 1.5, 3 - 2**-30], [1, 3]),
    "weibull 0.2": (weibull(0.2, 3), [1e-20, 1, 1e10], []),
    "weibull 50": (weibull(50, 3), [1e-9, 2.9, 3.2], [2, 2.8, 3, 3.1]),
    "lomax 1.1": (power(1.1, 3), [1e-9, 5, 8, 1e12], []),
    "lomax 2": (power(2, 3), [1e-9, 5, 8, 1e12], []),
    "lomax 3": (power(3, 3), [1e-9, 5, 8, 1e12], []),
    "lomax 500": (power(500, 1000), [1e-9, 3, 5, 900], []),
    "pareto 2": (lambda x: min(1, (3 / x) ** 2), [1, 3.5, 1e20], [3]),
    "bounded pareto 1": (bounded(1, 1, 30), [0.5, 2, 25, 30 - 2**-20], [1, 30]),
    "bounded pareto 0.5": (bounded(0.5, 1, 1e9), [2, 1e8], [1, 1e9]),
}


def integral(function, start, end, corners):
    """Over the logarithm of the size, on panels that close in on both ends."""
    low, high = log(start) if start else log(end) - 80, log(end) if end < inf else log(start) + 500
    steps = [mpf(3) ** n for n in range(-7, 6)]
    cuts = {low, high, *map(log, corners), *(low + s for s in steps), *(high - s for s in steps), *range(-20, 20, 2)}
    scale = function(mpf(start or min(end, 1))) or 1
    with mp.workdps(40):
        return scale * quad(lambda t: exp(t) * function(exp(t)) / scale, sorted(c for c in cuts if low <= c <= high), maxdegree=4)


print("law,size,tail,density,excess,limited1,limited2,limited3")
for name, (tail, sizes, corners) in LAWS.items():
    for size in sizes:
        x = mpf(size)
        end = inf if name.startswith(("lomax", "pareto")) else mpf(20) if name == "weibull 50" else x * 1e40
        row = [tail(x), -diff(tail, x, h=x * 1e-20), integral(tail, x, end, corners)]
        row += [integral(lambda t: k * t ** (k - 1) * tail(t), 0, x, corners) for k in (1, 2, 3)]
        print(name, repr(size), *(nstr(mpf(value), 16) for value in row), sep=",")
