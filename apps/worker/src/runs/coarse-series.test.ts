import { dayFromCalendar } from '@stillpoint/gnss';
import { coarsen } from './coarse-series';

test('a bucket keeps the mean and extremes of its fixed epochs, or of its float ones where it has no others', () => {
  const east = Float64Array.of(1, 3, 50, 7, 9);
  const seconds = Float64Array.of(0, 300, 599.9, 1800, 1900);
  const coarse = coarsen({
    day: dayFromCalendar(2024, 5, 1),
    seconds,
    fixed: Uint8Array.of(1, 1, 0, 0, 0),
    east,
    north: east,
    up: east,
  });
  expect(coarse.startMilliseconds).toEqual([Date.UTC(2024, 4, 1, 0, 0), Date.UTC(2024, 4, 1, 0, 30)]);
  expect(coarse.epochs).toEqual([2, 2]);
  expect(coarse.east).toEqual({ mean: [2, 8], min: [1, 7], max: [3, 9] });
});
