import { Random } from '@stillpoint/signal';
import { inverse, Matrix } from 'ml-matrix';
import { IntegerProblem } from './lambda';

/** As in a short session: three directions are poorly known, and every ambiguity shares in them. */
function correlatedCovariance(size, random, ownSigma, sharedSigma) {
  const geometry = new Matrix(size, 3).apply(function (row, column) {
    this.set(row, column, sharedSigma * random.normal());
  });
  return geometry.mmul(geometry.transpose()).add(Matrix.eye(size).mul(ownSigma ** 2));
}

function bruteForce(floats, covariance, reach) {
  const precision = inverse(covariance).to2DArray();
  const side = 2 * reach + 1;
  return Array.from({ length: side ** floats.length }, (_, code) => {
    const integers = floats.map((value, i) => Math.round(value) - reach + (Math.floor(code / side ** i) % side));
    const errors = floats.map((value, i) => value - integers[i]);
    const misfit = errors.reduce(
      (sum, a, i) => sum + a * errors.reduce((inner, b, j) => inner + precision[i][j] * b, 0),
      0,
    );
    return { integers, misfit };
  }).sort((a, b) => a.misfit - b.misfit);
}

describe('integer least squares', () => {
  test.each([1, 2, 3, 4])('finds the two best of all integer vectors, in %i dimensions', (size) => {
    const random = new Random(size);
    for (let trial = 0; trial < 8; trial++) {
      const covariance = correlatedCovariance(size, random, 0.1, 0.5);
      const floats = Array.from({ length: size }, () => 1000 * random.normal());
      const [best, next] = bruteForce(floats, covariance, 4);
      const found = new IntegerProblem(floats, covariance.to2DArray()).search();
      expect(found.integers).toEqual(best.integers);
      expect(found.misfit).toBeCloseTo(best.misfit, 6);
      expect(found.runnerUpMisfit).toBeCloseTo(next.misfit, 6);
    }
  });

  test('recovers 30 integers that rounding gets wrong', () => {
    const random = new Random(5);
    const geometry = Array.from({ length: 30 }, () => [0, 1, 2].map(() => 3 * random.normal()));
    const error = [0, 1, 2].map(() => random.normal());
    const along = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    const truth = geometry.map(() => 1 + random.integer(1000));
    const floats = truth.map((cycles, i) => cycles + along(geometry[i], error) + 0.03 * random.normal());
    const covariance = geometry.map((a, i) => geometry.map((b, j) => along(a, b) + (i === j ? 0.03 ** 2 : 0)));

    const problem = new IntegerProblem(floats, covariance);
    expect(floats.map(Math.round)).not.toEqual(truth);
    expect(problem.search().integers).toEqual(truth);
    expect(Math.max(...problem.conditionalVariances)).toBeLessThan(0.15 ** 2);
  });

  test('a singular covariance has no answer', () => {
    const singular = [
      [1, 1],
      [1, 1],
    ];
    expect(new IntegerProblem([0.2, 0.3], singular).search()).toBeUndefined();
  });
});
