import { toDateMilliseconds } from '@stillpoint/gnss';
import fc from 'fast-check';
import { chooseWidth, mergeBuckets, thin } from './thinning';
import { clip, timeOf } from './time-range';

const FIRST_DAY = 16_000;

function seriesOf(day, epochs) {
  const sorted = epochs.toSorted(([a], [b]) => a - b);
  const east = Float64Array.from(sorted, ([, metres]) => metres);
  const flags = new Uint8Array(sorted.length);
  const seconds = Float64Array.from(sorted, ([twentieth]) => twentieth / 20);
  return { day, seconds, east, north: east, up: east, satellites: flags, fixed: flags, corrected: flags };
}

const epoch = fc.tuple(fc.integer({ min: 0, max: 86_400 * 20 - 1 }), fc.integer({ min: -1000, max: 1000 }));
const campaign = fc
  .uniqueArray(fc.tuple(fc.nat(400), fc.uniqueArray(epoch, { minLength: 1, selector: ([time]) => time })), {
    minLength: 1,
    selector: ([day]) => day,
  })
  .map((days) => days.sort(([a], [b]) => a - b).map(([day, epochs]) => seriesOf(FIRST_DAY + day, epochs)));

test('thinning any days keeps their count, mean and extremes, in no more rows than were asked for', () => {
  const property = fc.property(campaign, fc.integer({ min: 2, max: 3000 }), (days, points) => {
    const spans = days.map((day) => ({ first: timeOf(day, 0), last: timeOf(day, day.seconds.length - 1) }));
    const buckets = mergeBuckets(days.flatMap((day) => thin(day, chooseWidth(spans, points))));
    const values = days.flatMap((day) => [...day.east]);
    const sum = (numbers) => numbers.reduce((total, number) => total + number);

    expect(buckets.length).toBeLessThanOrEqual(points);
    expect(sum(buckets.map(({ epochs }) => epochs))).toBe(values.length);
    expect(sum(buckets.map(({ east, epochs }) => east.mean * epochs))).toBeCloseTo(sum(values), 6);
    expect(Math.min(...buckets.map(({ east }) => east.min))).toBe(Math.min(...values));
    expect(Math.max(...buckets.map(({ east }) => east.max))).toBe(Math.max(...values));
  });
  fc.assert(property, { seed: 1 });
});

test('the gap between two sessions costs no resolution', () => {
  const hourOn = (day) => ({ first: toDateMilliseconds(day), last: toDateMilliseconds(day, 3599) });
  expect(chooseWidth([hourOn(FIRST_DAY), hourOn(FIRST_DAY + 30)], 120)).toBe(60_000);
});

test('a range includes the 20 Hz epochs at both its ends', () => {
  const series = seriesOf(
    FIRST_DAY,
    [1, 2, 3, 4, 5].map((twentieth) => [twentieth, twentieth]),
  );
  const midnight = toDateMilliseconds(FIRST_DAY);
  expect([...clip(series, { first: midnight + 100, last: midnight + 200 }).east]).toEqual([2, 3, 4]);
});
