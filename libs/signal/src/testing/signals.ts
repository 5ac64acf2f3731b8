import { Random } from '../random';
import { difference, rms } from '../statistics';

export const sine = (seconds, periodSeconds) => Math.sin((2 * Math.PI * seconds) / periodSeconds);

export const evenTimes = (count, intervalSeconds) => new Float64Array(count).map((_, i) => i * intervalSeconds);

export function withNoise(values, sigma, seed = 1) {
  const random = new Random(seed);
  return values.map((value) => value + sigma * random.normal());
}

export const rmsError = (actual, expected) => rms(difference(actual, expected));

/** NaN where either has one. */
export const largestError = (actual, expected) =>
  difference(actual, expected).reduce((most, error) => Math.max(most, Math.abs(error)), 0);

/** The middle half, out of reach of a filter's end effects. */
export const middle = (values) => values.subarray(values.length >> 2, values.length - (values.length >> 2));
