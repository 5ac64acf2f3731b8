import { CholeskyDecomposition, Matrix } from 'ml-matrix';

/** Undefined unless the matrix is positive definite. It must be exactly symmetric. */
export function invert(symmetric: ArrayLike<number>[]): number[][] | undefined {
  const cholesky = new CholeskyDecomposition(new Matrix(symmetric));
  return cholesky.isPositiveDefinite() ? cholesky.solve(Matrix.eye(symmetric.length)).to2DArray() : undefined;
}

/** Values with a joint normal distribution. */
export class Estimate {
  constructor(
    readonly values: number[],
    readonly covariance: number[][],
  ) {}

  marginal(indices: number[]): Estimate {
    const { values, covariance } = this;
    return new Estimate(
      indices.map((i) => values[i]),
      indices.map((i) => indices.map((j) => covariance[Math.max(i, j)][Math.min(i, j)])),
    );
  }

  /** Takes one value as known exactly, which moves and sharpens the others. */
  condition(index: number, value: number): void {
    const { values, covariance } = this;
    const column = covariance[index].slice();
    const change = value - values[index];
    for (let i = 0; i < values.length; i++) {
      const gain = column[i] / column[index];
      values[i] += gain * change;
      const row = covariance[i];
      for (let j = 0; j < row.length; j++) row[j] -= gain * column[j];
    }
  }
}
