import { Timeline } from './timeline';
import { thinTrace, usualLimits } from './trace';
import { parseTime } from './units';

const HOUR = 3600;
const minutesFrom = (time, hours) => Array.from({ length: hours * 60 }, (_, minute) => parseTime(time) + 60 * minute);
const labelsOf = (timeline, most) =>
  timeline.ticks({ start: 0, end: timeline.length }, most).map(({ label, below }) => [label, below].join(' ').trim());

test('sessions weeks apart lie side by side, and every time finds its way back', () => {
  const times = [...minutesFrom('2023-08-09T14:00', 2), ...minutesFrom('2023-08-27T08:00', 2)];
  const timeline = new Timeline(times, 60);
  expect(timeline.length / HOUR).toBeCloseTo(4.06);
  for (const time of times) expect(timeline.timeAt(timeline.placeOf(time))).toBeCloseTo(time, 3);
  expect(labelsOf(timeline, 5)).toEqual(['14:00 9 Aug', '15:00', '08:00 27 Aug', '09:00', '10:00']);
});

test('an outage in continuous data keeps its width', () => {
  const timeline = new Timeline([...minutesFrom('2024-05-01', 48), ...minutesFrom('2024-05-04', 48)], 60);
  expect(timeline.length).toBe(120 * HOUR);
  expect(labelsOf(timeline, 5)).toEqual(['1 May', '2 May', '3 May', '4 May', '5 May', '6 May']);
});

test('thinning keeps a spike, which the usual limits leave out', () => {
  const time = minutesFrom('2024-05-01', 24);
  const values = time.map((_, row) => (row === 700 ? 900 : Math.sin(row)));
  const spread = { min: values, mean: values, max: values };
  const thinned = thinTrace({ time, stepSeconds: 60, east: spread, north: spread, up: spread }, 100);
  expect(thinned.time).toHaveLength(96);
  expect(Math.max(...thinned.up.max)).toBe(900);
  expect(usualLimits(values)[1]).toBeLessThan(3);
});
