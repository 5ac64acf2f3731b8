import { elevationWeights, processBaseline, selectRows, solveEpochs } from '@stillpoint/baseline';
import { COMPONENTS } from '@stillpoint/gnss';
import { difference, mean, Random, standardDeviation } from '@stillpoint/signal';
import { preset, simulateDay } from '@stillpoint/simulator';
import { analyseVibration } from './analyse';
import { VIBRATION_FILTERS } from './column-filters';
import { detectVibration, isStill } from './detect';

const withSeries = (table) => ({ table, series: solveEpochs(table, { weights: elevationWeights }) });

function solve(changes, dayOffset) {
  const scenario = preset('vibration-small', { durationSeconds: 300, ...changes });
  const { base, rover, navigation, truth } = simulateDay(scenario, dayOffset);
  const input = { day: truth.day, base: [base], rover: [rover], navigation };
  return { truth, ...withSeries(processBaseline(input, { systems: scenario.systems, elevationMaskDeg: 15 }).table) };
}

const analyse = (day, stillDays = [], band = undefined) =>
  analyseVibration(day, detectVibration(day.series, band), stillDays);
const errorOf = (series, truth, component) => standardDeviation(difference(series[component], truth[component]));
const positionsOnly = ({ series }) => ({ series });

describe('a simulated 2 mm circle at 0.075 Hz among reflectors', () => {
  const movements = [
    { kind: 'circle', radiusMetres: 0.002, frequencyHz: 0.075, day: 2 },
    { kind: 'step', enu: [0.3, 0, -0.1], day: 2 },
  ];
  const [earlier, still, moving] = [0, 1, 2].map((day) => solve({ movements }, day));

  describe.each([
    ['residuals', (day) => day],
    ['positions', positionsOnly],
  ])('filtered on %s', (appliedTo, view) => {
    const { series, findings } = analyse(view(moving), [still, earlier].map(view));

    test.each(VIBRATION_FILTERS)('%s recovers the amplitude, and keeps the step since the day before', (filter) => {
      const result = findings.filters[filter];
      expect(result).toMatchObject({ appliedTo, coverage: expect.closeTo(1, 1) });
      expect(result.tones).toHaveLength(1);
      expect(result.tones[0].frequencyHz).toBeCloseTo(0.075, 3);
      for (const component of ['east', 'north']) {
        expect(Math.abs(result.tones[0].amplitude[component] / 0.002 - 1)).toBeLessThan(0.15);
        expect(mean(series[filter][component])).toBeCloseTo(mean(moving.series[component]), 4);
      }
    });

    test.each(VIBRATION_FILTERS)('%s halves the error, and knows its size without the truth', (filter) => {
      for (const component of COMPONENTS) {
        const error = errorOf(series[filter], moving.truth, component);
        expect(error).toBeLessThan(0.5 * errorOf(moving.series, moving.truth, component));
        const stated = findings.filters[filter].minimumDetectable[component] / 3;
        expect(Math.abs(Math.log(stated / error))).toBeLessThan(Math.log(1.6));
      }
    });
  });

  test('the still day shows no tone', () => {
    expect(detectVibration(still.series)).toEqual({ band: { lowHz: 0.1, highHz: 5, from: 'default' }, tones: [] });
  });

  test('a day with the same vibration is no reference, and without one only the adaptive filter is skipped', () => {
    const detection = detectVibration(moving.series);
    expect(isStill(still.series, detection)).toBe(true);
    expect(isStill(solve({ movements }, 3).series, detection)).toBe(false);
    const { series, findings } = analyse(moving);
    expect(Object.keys(series)).toEqual(['bandpass', 'wavelet']);
    expect(findings.filters.adaptive.skipped).toMatch(/earlier day without this vibration/);
    expect(findings.filters.bandpass.errorFrom).toBe('remainder');
  });

  test('a still day from other hours is refused by name', () => {
    const { findings } = analyse(moving, [solve({ movements, startSeconds: 30_000, durationSeconds: 60 }, 1)]);
    expect(findings.filters.adaptive.skipped).toMatch(/same places/);
  });

  test('a wild receiver clock does not leak in where a satellite drops out', () => {
    const random = new Random(1);
    const clock = moving.table.seconds.map(() => 0.5 * random.normal());
    const tracks = moving.table.tracks
      .map((track) => ({
        ...track,
        signals: track.signals.map((signal) => ({
          ...signal,
          residualMetres: signal.residualMetres.map((value, row) => value + clock[track.epochIndex[row]]),
        })),
      }))
      .map((track, index) => selectRows(track, (row) => index !== 1 || row < 1500));
    const { series } = analyse(withSeries({ ...moving.table, tracks }));
    expect(errorOf(series.bandpass, moving.truth, 'east')).toBeLessThan(0.0003);
  });

  test('float epochs are kept as they were, and marked', () => {
    const day = withSeries({ ...moving.table, fixed: moving.table.fixed.slice().fill(0, 0, 500) });
    const { series, findings } = analyse(day);
    expect(series.wavelet.corrected.indexOf(1)).toBe(500);
    expect(series.wavelet.up.subarray(0, 500)).toEqual(day.series.up.subarray(0, 500));
    expect(findings.filters.wavelet.coverage).toBeCloseTo(2500 / 3000, 2);
  });

  test('a band too slow for the session, or too fast for its rate, is skipped with the reason', () => {
    const { findings } = analyse(moving, [], { lowHz: 0.001, highHz: 0.001 });
    expect(findings.filters.bandpass.skipped).toMatch(/two periods/);
    expect(detectVibration(moving.series, { lowHz: 6, highHz: 6 }).skipped).toMatch(/every 0.1 s.*6 Hz/);
  });
});

test('at 20 Hz with two systems, two modes are found in their own directions', () => {
  const movements = [
    { kind: 'sinusoid', amplitudeEnu: [0.01, 0, 0], frequencyHz: 0.8, day: 1 },
    { kind: 'sinusoid', amplitudeEnu: [0, 0, 0.004], frequencyHz: 8.3, day: 1 },
  ];
  const changes = { intervalSeconds: 0.05, durationSeconds: 90, systems: ['G', 'E'], movements };
  const { findings } = analyse(solve(changes, 1), [solve(changes, 0)]);
  const near = (metres) => expect.closeTo(metres, 3);
  for (const { tones } of [findings, ...Object.values(findings.filters)]) {
    expect(tones).toMatchObject([
      { frequencyHz: expect.closeTo(0.8, 2), amplitude: { east: near(0.01), north: near(0), up: near(0) } },
      { frequencyHz: expect.closeTo(8.3, 2), amplitude: { east: near(0), north: near(0), up: near(0.004) } },
    ]);
  }
});
