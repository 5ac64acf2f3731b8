import fc from 'fast-check';
import { levelCentreHz, MeyerDecomposition } from './meyer';
import { difference, rms } from './statistics';
import { evenTimes, largestError, middle, sine, withNoise } from './testing/signals';

describe('the Meyer decomposition', () => {
  test('its levels add up to the input at any length and depth', () => {
    const examples = [1, 2, 3, 1023, 1024, 1025].map((count) => [count, 8]);
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 3000 }), fc.integer({ min: 1, max: 12 }), (count, depth) => {
        const values = withNoise(evenTimes(count, 0.1), 10, count);
        const decomposition = new MeyerDecomposition(values, depth);
        let rest = values;
        for (let level = 1; level <= depth + 1; level++) rest = difference(rest, decomposition.rebuild(level));
        expect(largestError(rest, new Float64Array(count))).toBeLessThan(1e-9);
      }),
      { seed: 1, numRuns: 40, examples },
    );
  });

  test('level centres at 10 Hz are the published ones, and a tone there stays in its level', () => {
    expect([1, 2, 3].map((level) => levelCentreHz(level, 0.1).toFixed(2))).toEqual(['3.36', '1.68', '0.84']);
    const tone = evenTimes(4000, 0.1).map((seconds) => sine(seconds, 1 / 0.84));
    const decomposition = new MeyerDecomposition(tone, 6);
    expect(largestError(middle(decomposition.rebuild(3)), middle(tone))).toBeLessThan(1e-5);
    expect(rms(middle(decomposition.rebuild(4, 6)))).toBeLessThan(1e-5);
  });

  test('a thinned level equals the full one at its samples', () => {
    const decomposition = new MeyerDecomposition(withNoise(new Float64Array(1001), 1), 6);
    const { values, stride } = decomposition.thinnedDetail(5, 100);
    expect(stride).toBe(8);
    const full = decomposition.rebuild(5).filter((_, i) => i % stride === 0);
    expect(largestError(full, values)).toBeLessThan(1e-12);
  });
});
