import { scoreSeries } from './score';

const series = (east, fixed = east.map(() => 1), seconds = east.map((_, epoch) => epoch)) => ({
  day: 0,
  seconds: Float64Array.from(seconds),
  east: Float64Array.from(east),
  north: new Float64Array(east.length),
  up: new Float64Array(east.length),
  satellites: new Uint8Array(east.length),
  fixed: Uint8Array.from(fixed),
  corrected: Uint8Array.from(east, (_, epoch) => epoch % 2),
});

test("RMS is about the day's own mean, over fixed epochs", () => {
  const day = series([3000.001, 2999.999, 3000.001, 2999.999, 3050], [1, 1, 1, 1, 0]);
  const score = scoreSeries(day, day);
  expect(score.position.east).toBeCloseTo(3000, 9);
  expect(score.rms.east).toBeCloseTo(0.001, 9);
  expect(score.coverage).toBe(0.4);
});

test('dropping bad epochs is no improvement', () => {
  expect(scoreSeries(series([1, -1], [1, 1], [0, 3]), series([1, 50, -50, -1])).improvement).toBe(0);
});

test('a method that does harm scores below zero', () => {
  expect(scoreSeries(series([3, -3]), series([2, -2])).improvement).toBe(-0.5);
});
