"""The published CVVF procedure on SciPy, for a series at 1 Hz.

Reads the values as raw doubles from standard input, and prints JSON: the CPU time, and the smoothed values.
"""

import json
import sys
import time

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import solveh_banded

EPSILONS = 10.0 ** -np.arange(10)
DRAWS = 40


def roughness_bands(x):
    """The lower bands of the roughness term's matrix, scaled so that the fidelity term's is epsilon times identity."""
    rows = len(x) - 3
    nodes = [x[k : k + rows] for k in range(4)]
    c = [6 / np.prod([nodes[k] - nodes[j] for j in range(4) if j != k], axis=0) for k in range(4)]
    weight = (nodes[2] - nodes[1]) * rows / (x[-2] - x[1])
    bands = np.zeros((4, len(x)))
    for j in range(4):
        for k in range(j, 4):
            bands[k - j, j : j + rows] += weight * c[j] * c[k]
    return bands


def smooth(bands, y, epsilon):
    matrix = bands.copy()
    matrix[0] += epsilon
    return solveh_banded(matrix, epsilon * y, lower=True, overwrite_ab=True, check_finite=False)


def cvvf(x, y):
    random = np.random.default_rng(1)
    middle = np.arange(int(0.15 * len(x)), int(0.85 * len(x)))
    scores = np.zeros(len(EPSILONS))
    for _ in range(DRAWS):
        drawn = np.sort(random.choice(middle, len(x) // 20, replace=False))
        rest_x, rest_y = np.delete(x, drawn), np.delete(y, drawn)
        bands = roughness_bands(rest_x)
        for index, epsilon in enumerate(EPSILONS):
            curve = CubicSpline(rest_x, smooth(bands, rest_y, epsilon))
            scores[index] += np.mean((curve(x[drawn]) - y[drawn]) ** 2)
    return smooth(roughness_bands(x), y, EPSILONS[scores.argmin()])


values = np.frombuffer(sys.stdin.buffer.read())
start = time.process_time()
smoothed = cvvf(np.arange(len(values), dtype=float), values)
json.dump({"cpuSeconds": time.process_time() - start, "smoothed": smoothed.tolist()}, sys.stdout)
