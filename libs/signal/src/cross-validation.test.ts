import { cvvf } from './cvvf';
import { cvwf } from './cvwf';
import { formatLevels } from './meyer';
import { mean } from './statistics';
import { evenTimes, largestError, rmsError, sine, withNoise } from './testing/signals';
import { vondrak } from './vondrak';

function meanError(smooth, time, truth, sigma, seeds) {
  const errorAt = (seed) => rmsError(smooth(time, withNoise(truth, sigma, seed)).smoothed, truth);
  return mean(Array.from({ length: seeds }, (_, seed) => errorAt(seed)));
}

describe('CVVF', () => {
  const checkSignal = (t) => 2 * sine(t, 1200) * sine(t, 300) + 0.5 * sine(t, 150) + 0.5 * sine(t, 40);
  const sigmas = [0.2, 0.6, 1.0, 1.4, 2.0, 2.4, 3.0, 3.5];
  const time = evenTimes(2000, 2);
  const truth = time.map(checkSignal);

  test.each([
    [20_000, 0.2, [0.027, 0.082, 0.121, 0.163, 0.227, 0.271, 0.343, 0.388]],
    [2000, 2, [0.082, 0.212, 0.351, 0.439, 0.505, 0.537, 0.606, 0.672]],
  ])('is within 15 %% of a NumPy prototype on %d samples at %d s', (count, interval, expected) => {
    const times = evenTimes(count, interval);
    sigmas.forEach((sigma, index) => {
      const error = meanError(cvvf, times, times.map(checkSignal), sigma, 6);
      expect(Math.abs(error / expected[index] - 1)).toBeLessThan(0.15);
    });
  });

  test.each([0.2, 1.4, 3.5])('chooses as well as the published procedure at σ = %d', (sigma) => {
    const published = (times, values) => cvvf(times, values, { holdOut: 'draws' });
    expect(meanError(cvvf, time, truth, sigma, 3)).toBeLessThan(1.02 * meanError(published, time, truth, sigma, 3));
  });

  test('the published procedure picks a power of ten near the default, the same for a seed', () => {
    const values = withNoise(truth, 0.6);
    const result = cvvf(time, values, { holdOut: 'draws', seed: 7 });
    expect(Number.isInteger(Math.log10(result.epsilon))).toBe(true);
    expect(Math.abs(Math.log10(result.epsilon / cvvf(time, values).epsilon))).toBeLessThan(1);
    expect(cvvf(time, values, { holdOut: 'draws', seed: 7 })).toEqual(result);
  });

  test('the choice follows the sampling rate, and ignores the scale of the weights', () => {
    const values = withNoise(truth, 0.6);
    const { periodSeconds, smoothed } = cvvf(time, values);
    expect(cvvf(evenTimes(2000, 0.05), values).periodSeconds).toBeCloseTo(periodSeconds / 40, 6);
    const weights = new Float64Array(2000).fill(1e6);
    const weighted = cvvf(time, values, { weights });
    expect(weighted.periodSeconds).toBeCloseTo(periodSeconds, 6);
    expect(largestError(vondrak(time, values, weighted.epsilon, weights), smoothed)).toBeLessThan(1e-9);
  });

  test('holding out blocks is not fooled by correlated noise, as single samples are', () => {
    const times = evenTimes(6000, 1);
    const slow = times.map((seconds) => sine(seconds, 600));
    let noise = 0;
    const values = withNoise(new Float64Array(6000), 0.5).map((white, i) => slow[i] + (noise = 0.6 * noise + white));
    const errorOf = (holdOut) => rmsError(cvvf(times, values, { holdOut }).smoothed, slow);
    expect(errorOf('blocks')).toBeLessThan(0.35 * errorOf('samples'));
  });
});

describe('CVWF', () => {
  const time = evenTimes(4000, 1);
  const truth = time.map((t) => sine(t, 2400) + sine(t, 300) + 0.6 * sine(t, 60));

  test.each([
    [0.4, 0.1, 'd5–a8'],
    [1.0, 0.262, 'd5–a8'],
    [2.4, 0.52, 'd8–a8'],
    [3.0, 0.535, 'd8–a8'],
  ])('at σ = %d is within 15 %% of the published %d, keeping %s', (sigma, published, levels) => {
    expect(Math.abs(meanError(cvwf, time, truth, sigma, 12) / published - 1)).toBeLessThan(0.15);
    expect(formatLevels(cvwf(time, withNoise(truth, sigma)).levels)).toBe(levels);
  });
});

describe.each([
  ['CVVF', cvvf],
  ['CVVF on blocks', (time, values) => cvvf(time, values, { holdOut: 'blocks' })],
  ['CVVF on random draws', (time, values) => cvvf(time, values, { holdOut: 'draws' })],
  ['CVWF', cvwf],
])('%s on awkward series', (_, smooth) => {
  test('smooths uneven times with missing values, and keeps a step across a gap', () => {
    const time = evenTimes(2000, 1).map((t) => t + 0.3 * sine(t, 3.7) + (t < 1000 ? 0 : 5000));
    const truth = time.map((t) => sine(t, 200) + (t < 2000 ? 4000 : 4050));
    const { smoothed } = smooth(
      time,
      withNoise(truth, 0.5).map((value, i) => (i % 11 === 5 ? NaN : value)),
    );
    expect(smoothed.every(Number.isFinite)).toBe(true);
    expect(rmsError(smoothed, truth)).toBeLessThan(0.14);
  });

  test.each([0, 1, 2, 3, 4, 5, 9, 200])('returns a constant of %d samples unchanged', (count) => {
    const values = new Float64Array(count).fill(2.5);
    expect(largestError(smooth(evenTimes(count, 30), values).smoothed, values)).toBeLessThan(1e-12);
  });
});
