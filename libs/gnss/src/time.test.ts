import { dayFromCalendar, dayFromMjd, formatTime, leapSeconds, parseDate, typicalIntervalSeconds } from './time';

test('GPS week 2111 began on 2020-06-21, MJD 59021', () => {
  expect(dayFromCalendar(2020, 6, 21)).toBe(2111 * 7);
  expect(dayFromMjd(59021)).toBe(2111 * 7);
  expect(formatTime(2111 * 7, 3661.05)).toBe('2020-06-21T01:01:01.050');
});

test('a date that does not exist is refused', () => {
  expect(parseDate('2023-02-29')).toBeUndefined();
  expect(parseDate('2024-02-29')).toBe(dayFromCalendar(2024, 2, 29));
});

test.each([
  ['1981-06-30', 0],
  ['2005-04-02', 13],
  ['2016-12-31', 17],
  ['2017-01-01', 18],
])('on %s GPS time led UTC by %i s', (date, seconds) => {
  expect(leapSeconds(parseDate(date))).toBe(seconds);
});

test('gaps do not change the typical interval', () => {
  expect(typicalIntervalSeconds([0, 30, 60, 600, 630])).toBe(30);
});
