import { PRESETS, simulateDay } from '@stillpoint/simulator';
import { compare, solve } from './solve';

const SITE = { ...PRESETS['strong-reflectors'], startSeconds: 7200, durationSeconds: 1800, intervalSeconds: 1 };
const sway = (frequencyHz) => ({ kind: 'sinusoid', amplitudeEnu: [0.2, 0.2, 0.2], frequencyHz });
const solved = (scenario, dayNumber = 0, options = {}) => {
  const day = simulateDay({ ...SITE, ...scenario }, dayNumber);
  return compare(solve(day, options).series, day.truth);
};

test.each([
  ['200 mm of vibration at 0.3 Hz, seen at 1 Hz', { movements: [sway(0.3)] }],
  ['200 mm of vibration at 2 Hz, seen at 10 Hz', { movements: [sway(2)], intervalSeconds: 0.1, durationSeconds: 600 }],
  ['200 mm of vibration, seen every 30 s', { movements: [sway(0.11)], intervalSeconds: 30, durationSeconds: 14_400 }],
  ['a step of 1 m within the day', { movements: [{ kind: 'step', atSeconds: 8000, enu: [0.6, -0.8, 0.1] }] }],
])('ambiguities stay fixed among strong reflectors under %s', (_, scenario) => {
  const { fixedShare, worstMm } = solved(scenario);
  expect(fixedShare).toBeGreaterThan(0.99);
  expect(worstMm).toBeLessThan(150);
});

test('a step of 1 m between days is measured, though the header still gives the old position', () => {
  const movements = [{ kind: 'step', day: 1, enu: [1, 0, 0] }];
  const { fixedShare, medianMm } = solved({ movements, durationSeconds: 14_400, intervalSeconds: 30 }, 1);
  expect(fixedShare).toBeGreaterThan(0.99);
  expect(Math.hypot(...medianMm)).toBeLessThan(5);
});
