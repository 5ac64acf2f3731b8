import { InputError } from '@stillpoint/gnss';
import { preset, PRESET_NAMES } from './presets';
import { parseScenario } from './scenario';

test.each(PRESET_NAMES)('the %s preset reads back unchanged from JSON', (name) => {
  expect(parseScenario(JSON.parse(JSON.stringify(preset(name))))).toEqual(preset(name));
});

test('a session without a duration lasts until midnight', () => {
  expect(parseScenario({ startSeconds: 80_000 }).durationSeconds).toBe(6400);
});

test('days are a count or a list of offsets', () => {
  expect(parseScenario({ days: 3 }).days).toEqual([0, 1, 2]);
  expect(parseScenario({ days: [10, 0, 10] }).days).toEqual([0, 10]);
});

test("changes to a preset keep the rest of a station's settings, but replace a noise model whole", () => {
  const { rover } = preset('strong-reflectors', { rover: { slips: { flaggedShare: 0 } } });
  expect(rover.slips).toEqual({ perSatelliteHour: 0.05, flaggedShare: 0 });
  expect(rover.reflectors).toEqual(preset('strong-reflectors').rover.reflectors);
  expect(preset('multi-system', { noise: { model: 'cn0' } }).noise.phaseMetres).toBe(0.001);
});

test.each([
  [{ intervalSeconds: 0.01 }, /intervalSeconds/],
  [{ startDate: '2023-02-29' }, /startDate: Give YYYY-MM-DD/],
  [{ days: 0 }, /days/],
  [{ rover: { reflector: [] } }, /rover: .*"reflector"/],
  [{ systems: ['G', 'E'], bands: ['G1'] }, /bands: None is given for system E/],
  [{ startSeconds: 3600, durationSeconds: 86_400 }, /within its day/],
  [{ durationSeconds: 600, dailyAdvanceSeconds: 245 }, /within its day/],
  [{ outages: [{ satellite: 'G77', day: 1 }] }, /outages.0.satellite: No such satellite/],
  [{ movements: [{ kind: 'step', enu: [1, 2] }] }, /movements.0.enu/],
  ['text', /scenario: .*expected object/],
])('%j is refused by name', (input, message) => {
  expect(() => parseScenario(input)).toThrow(InputError);
  expect(() => parseScenario(input)).toThrow(message);
});
