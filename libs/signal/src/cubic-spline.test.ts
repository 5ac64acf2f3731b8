import { CubicSpline } from './cubic-spline';
import { splitAtGaps } from './sampling';

test('the spline equals the natural spline worked by hand, in any order of look-up', () => {
  // Through (0, 0), (1, 1), (3, 0) the second derivative at 1 is −1.5.
  expect([...new CubicSpline([0, 1, 3], [0, 1, 0]).sample([2, 0.5, 3, 0])]).toEqual([0.875, 0.59375, 0, 0]);
});

test('the spline bridges a missing value, but invents nothing in a gap or beyond the ends', () => {
  const curve = new CubicSpline([0, 1, 2, 50, 100, 101], [0, NaN, 4, 9, 7, 8], 10);
  expect([...curve.sample([-1, 1, 2, 3, 50, 99, 100.5, 102])]).toEqual([NaN, 2, 4, NaN, 9, NaN, 7.5, NaN]);
});

test('a long run of zero weights is a gap, and a short one is not', () => {
  expect(splitAtGaps([0, 1, 2, 3, 4, 5, 6, 7, 8], 2, [0, 1, 0, 1, 0, 0, 1, 1, 0])).toEqual([
    { start: 1, end: 4 },
    { start: 6, end: 8 },
  ]);
});
