import fc from 'fast-check';
import { Random } from './random';
import { countOutliers, mean, median, quantile, rms, robustSigma, standardDeviation } from './statistics';

describe('statistics', () => {
  test('quantiles equal those of the sorted values, and leave the input alone', () => {
    const lists = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 });
    fc.assert(
      fc.property(lists, fc.integer({ min: 0, max: 100 }), (list, percent) => {
        const values = Float32Array.from(list);
        const sorted = values.toSorted();
        const position = (percent / 100) * (list.length - 1);
        const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
        expect(quantile(values, percent / 100)).toBeCloseTo(below + (position % 1) * (above - below), 10);
        expect([...values]).toEqual(list);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('missing values are skipped', () => {
    const values = [3, NaN, -4, NaN, 4];
    expect([median(values), mean(values), rms(values)]).toEqual([3, 1, Math.sqrt(41 / 3)]);
    expect([median([NaN]), mean([]), robustSigma([])]).toEqual([NaN, NaN, NaN]);
  });

  test('the robust sigma ignores the outliers that are counted', () => {
    const random = new Random(1);
    const values = Float64Array.from({ length: 5000 }, (_, i) => (i < 20 ? 1000 : 7 + 2 * random.normal()));
    expect(robustSigma(values)).toBeCloseTo(2, 1);
    expect(countOutliers(values)).toBe(20);
  });
});

describe('Random', () => {
  const normals = (random) => Float64Array.from({ length: 20_000 }, () => random.normal());

  test('repeats for a seed, and is uncorrelated between neighbouring seeds and streams', () => {
    const first = normals(new Random(1));
    expect(normals(new Random(1))).toEqual(first);
    for (const other of [new Random(2), new Random(1, 1), new Random(1 + 2 ** 32)]) {
      expect(Math.abs(mean(normals(other).map((value, i) => value * first[i])))).toBeLessThan(0.03);
    }
  });

  test('draws from the standard normal distribution', () => {
    const values = normals(new Random(3));
    expect(Math.abs(mean(values))).toBeLessThan(0.03);
    expect(standardDeviation(values)).toBeCloseTo(1, 1);
    expect(quantile(values, 0.975)).toBeCloseTo(1.96, 1);
  });

  test('a subset has no repeats and covers its range evenly', () => {
    const subset = new Random(4).subset(500, 1000);
    expect(new Set(subset).size).toBe(500);
    expect(Math.abs(mean(subset) - 499.5)).toBeLessThan(30);
  });
});
