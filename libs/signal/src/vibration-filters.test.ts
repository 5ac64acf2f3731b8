import { Matrix, solve } from 'ml-matrix';
import { RecursiveLeastSquares } from './rls';
import { rms } from './statistics';
import { evenTimes, largestError, middle, rmsError, sine, withNoise } from './testing/signals';
import { adaptiveFilter, bandPassEpsilons, vondrakBandPass, waveletFilter } from './vibration-filters';

const tone = (hz) => ({ lowHz: hz, highHz: hz });

function gainOf(filter, hz, intervalSeconds) {
  const time = evenTimes(16_000, intervalSeconds);
  const values = time.map((seconds) => sine(seconds, 1 / hz));
  return rms(middle(filter(time, values))) / rms(middle(values));
}

describe('the Vondrak band-pass', () => {
  test.each([
    [0.075, 0.1],
    [0.075, 0.05],
    [0.5, 0.1],
  ])('has a gain of 0.98 at %d Hz for zero width, sampled every %d s', (hz, interval) => {
    const filter = (time, values) => vondrakBandPass(time, values, tone(hz), { widthDecades: 0 });
    expect(gainOf(filter, hz, interval)).toBeCloseTo(0.98, 2);
  });

  test.each([0.01, 0.03, 0.05, 0.15, 0.3])('has the theoretical gain at %d Hz around a 0.075 Hz tone', (hz) => {
    const { light, heavy } = bandPassEpsilons(tone(0.075));
    const response = (epsilon) => 1 / (1 + (2 * Math.PI * hz) ** 6 / epsilon);
    const filter = (time, values) => vondrakBandPass(time, values, tone(0.075));
    expect(gainOf(filter, hz, 0.1)).toBeCloseTo(response(light) - response(heavy), 2);
  });
});

describe('the wavelet filter', () => {
  test.each([0.025, 0.075, 0.078, 0.11, 0.5, 2.4, 4])('passes %d Hz whole, and stops an eighth of it', (hz) => {
    const filter = (time, values) => waveletFilter(time, values, tone(hz)).filtered;
    expect(gainOf(filter, hz, 0.1)).toBeGreaterThan(0.985);
    expect(gainOf(filter, hz / 8, 0.1)).toBeLessThan(0.001);
  });

  test('refuses times far too uneven for a grid', () => {
    const time = new Float64Array(30_000).map((_, i) => Math.floor(i / 3) + (i % 3) / 1000);
    expect(() => waveletFilter(time, time, tone(1))).toThrow(/too uneven/);
  });
});

describe('recursive least squares', () => {
  test('ends at the exponentially weighted least-squares solution', () => {
    const rows = Array.from({ length: 600 }, (_, seed) => withNoise(new Float64Array(4), 1, seed));
    const rls = new RecursiveLeastSquares(3, 0.97);
    for (const row of rows) rls.update(row.subarray(0, 3), row[3]);
    const weighted = new Matrix(rows.map((row, i) => [...row].map((value) => value * 0.97 ** ((599 - i) / 2))));
    const expected = solve(weighted.subMatrix(0, 599, 0, 2), weighted.getColumnVector(3)).to1DArray();
    expect(largestError(rls.weights, expected)).toBeLessThan(1e-8);
  });

  test('stays finite through a long spell of inputs that say nothing', () => {
    const rls = new RecursiveLeastSquares(2, 0.9);
    for (let i = 0; i < 20_000; i++) rls.update(Float64Array.of(1, 1), 2);
    expect(rls.update(Float64Array.of(1, 1), 2)).toBeCloseTo(0, 6);
  });
});

describe('a 2 mm tone under multipath and noise, with dropouts and a gap', () => {
  const time = evenTimes(6000, 0.1).filter((seconds, i) => i % 17 !== 3 && (seconds < 200 || seconds > 300));
  const multipath = (seconds) => 6 * sine(seconds, 150) + 3 * sine(seconds, 65);
  const vibration = time.map((seconds) => 2 * sine(seconds, 2));
  const measured = withNoise(
    time.map((seconds, i) => 5000 + vibration[i] + multipath(seconds)),
    0.5,
  );
  // A little weaker and later, as another day's multipath is.
  const reference = withNoise(
    time.map((seconds) => 0.8 * multipath(seconds - 1)),
    0.5,
    2,
  );

  test.each([
    ['band-pass', () => vondrakBandPass(time, measured, tone(0.5))],
    ['wavelet', () => waveletFilter(time, measured, tone(0.5)).filtered],
    ['adaptive', () => adaptiveFilter(time, measured, reference, tone(0.5)).filtered],
  ])('comes out of the %s filter with less error than the noise alone', (_, filter) => {
    const filtered = filter();
    expect(filtered.every(Number.isFinite)).toBe(true);
    expect(rmsError(filtered, vibration)).toBeLessThan(0.45);
  });

  test('is marked, not dropped, where the adaptive filter has no reference', () => {
    const { filtered, covered } = adaptiveFilter(time, measured, reference.slice().fill(NaN, 4000), tone(0.5));
    expect(covered.indexOf(0)).toBe(4000);
    expect(filtered.every(Number.isFinite)).toBe(true);
    expect(rmsError(filtered.subarray(0, 3900), vibration)).toBeLessThan(0.45);
  });
});
