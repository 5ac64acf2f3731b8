import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stillpoint, temporaryFolder } from './support/cli';
import { processInto, seriesRows, simulate } from './support/results';

const [STILL_DATE, MOVING_DATE] = ['2024-03-04', '2024-03-05'];
const FILTERS = ['bandpass', 'wavelet', 'adaptive'];
const COMPONENTS = ['east', 'north', 'up'];
const folder = temporaryFolder();

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const centred = (values, level = meanOf(values)) => values.map((value) => value - level);

/** Simulated 10 Hz RINEX, its result, and each series beside the true motion. */
async function runCase(preset, flags) {
  const input = await simulate(join(folder, preset), preset, { durationSeconds: 300 });
  const run = await processInto(`${input}-out`, [input, '--methods', 'raw', ...flags]);
  const truth = readFileSync(join(input, 'truth', `${MOVING_DATE}.csv`), 'utf8')
    .trimEnd()
    .split('\n')
    .slice(1);
  const columns = (method, component) => ({
    measured: centred(seriesRows(run.out, method, MOVING_DATE).map((row) => row[component])),
    expected: centred(truth.map((line) => Number(line.split(',')[1 + COMPONENTS.indexOf(component)]))),
  });
  const errorOf = (method, component) => {
    const { measured, expected } = columns(method, component);
    expect(measured).toHaveLength(expected.length);
    return Math.sqrt(meanOf(measured.map((value, epoch) => (value - expected[epoch]) ** 2)));
  };
  return { ...run, input, columns, errorOf };
}

const cases = {};
beforeAll(async () => {
  cases.small = await runCase('vibration-small', ['--vibration']);
  cases.large = await runCase('vibration-large', ['--vibration', '0.5']);
  cases.sweep = await runCase('vibration-sweep', ['--vibration', '0.025..0.5']);
}, 300_000);

describe.each(FILTERS)('the %s filter on simulated 10 Hz RINEX with multipath', (filter) => {
  test.each(['small', 'large', 'sweep'])('halves the error of the %s motion in every component', (name) => {
    const { errorOf } = cases[name];
    for (const component of COMPONENTS) {
      expect(errorOf(`vibration-${filter}`, component)).toBeLessThan(0.5 * errorOf('raw', component));
    }
  });

  test('finds the 2 mm circle at 0.075 Hz unprompted, within 15 % in the summary and in the series', () => {
    const { summary, columns } = cases.small;
    const { appliedTo, tones } = summary.days[1].vibration.filters[filter];
    expect(appliedTo).toBe('residuals');
    expect(tones[0].frequencyHz).toBeCloseTo(0.075, 3);
    for (const component of ['east', 'north']) {
      expect(Math.abs(tones[0].amplitude[component] / 0.002 - 1)).toBeLessThan(0.15);
      const { measured, expected } = columns(`vibration-${filter}`, component);
      const gain =
        meanOf(measured.map((value, i) => value * expected[i])) / meanOf(expected.map((value) => value ** 2));
      expect(Math.abs(gain - 1)).toBeLessThan(0.15);
    }
  });

  test("keeps the day's mean position", () => {
    const { out, summary } = cases.small;
    const rows = seriesRows(out, `vibration-${filter}`, MOVING_DATE);
    expect(meanOf(rows.map((row) => row.east))).toBeCloseTo(summary.days[1].methods.raw.position.east, 5);
  });
});

test('the first day has no adaptive result, and says why', () => {
  const { out, summary, stdout } = cases.small;
  expect(summary.days[0].vibration.filters.adaptive.skipped).toMatch(/earlier day/);
  expect(existsSync(join(out, 'series/vibration-adaptive', `${STILL_DATE}.csv`))).toBe(false);
  expect(stdout).toMatch(/2024-03-05 +adaptive +0\.07\d+ .*against 2024-03-04/);
});

test('--vibration-on positions filters the solved series instead', async () => {
  const flags = ['--methods', 'raw', '--vibration', '--vibration-on', 'positions'];
  const { summary } = await processInto(join(folder, 'positions'), [cases.small.input, ...flags]);
  for (const result of Object.values(summary.days[1].vibration.filters)) {
    expect(result).toMatchObject({
      appliedTo: 'positions',
      tones: [{ amplitude: { east: expect.closeTo(0.002, 3) } }],
    });
  }
});

test.each(['fast', '0', '2..1'])('--vibration %s is wrong usage', async (band) => {
  const { status, stderr } = await stillpoint(['process', folder, '--out', join(folder, 'none'), '--vibration', band]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/--vibration: .*0\.1\.\.2/);
});
