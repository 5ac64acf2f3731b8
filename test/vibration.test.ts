import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '@stillpoint/signal';
import { stillpoint, temporaryFolder } from './support/cli';
import { folderContents, processInto, seriesRows, simulate } from './support/results';
import { startService } from './support/service';

const [STILL_DATE, MOVING_DATE] = ['2024-03-04', '2024-03-05'];
const FILTERS = ['bandpass', 'wavelet', 'adaptive'];
const COMPONENTS = ['east', 'north', 'up'];
const EVERY_ANALYSIS = ['--methods', 'stacking', '--vibration', '--smoother', 'cvwf', '--compare-systems'];
const folder = temporaryFolder();

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const centred = (values, level = meanOf(values)) => values.map((value) => value - level);

/** Simulated 10 Hz RINEX, its result, and each series beside the true motion. */
async function runCase(preset, flags) {
  const input = await simulate(join(folder, preset), preset, { durationSeconds: 240 });
  const run = await processInto(`${input}-out`, [input, ...flags]);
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
  cases.small = await runCase('vibration-small', EVERY_ANALYSIS);
  cases.large = await runCase('vibration-large', ['--methods', 'raw', '--vibration', '0.5']);
  cases.sweep = await runCase('vibration-sweep', ['--methods', 'raw', '--vibration', '0.025..0.5']);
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

test.each(['fast', '2..1'])('--vibration %s is wrong usage', async (band) => {
  const { status, stderr } = await stillpoint(['process', folder, '--out', join(folder, 'none'), '--vibration', band]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/--vibration: .*0\.1\.\.2/);
});

describe('through the service', () => {
  let service;
  beforeAll(async () => (service = await startService()));
  afterAll(() => service?.stop());

  async function submit(input, site, flags) {
    const out = join(folder, `submitted-${site}`);
    const run = await stillpoint(['submit', input, '--site', site, '--wait', '--out', out, ...flags], {
      env: service.client,
    });
    expect(run).toMatchObject({ status: 0 });
    return { ...run, files: folderContents(out) };
  }

  test('RINEX gives vibration, a CVWF model, the systems compared, spectra and correlations, as `process` does', async () => {
    const local = cases.small;
    const { files, stdout } = await submit(local.input, 'table', EVERY_ANALYSIS);
    expect(stdout).toBe(local.stdout);
    expect(files).toEqual(folderContents(local.out));
    for (const filter of FILTERS) expect(files).toHaveProperty([`series/vibration-${filter}/${MOVING_DATE}.csv`]);

    const [still, moving] = JSON.parse(files['summary.json']).days;
    expect(still.models.raw.up).toEqual({ levels: expect.objectContaining({ finest: expect.any(Number) }) });
    expect(moving.systemComparison.map(({ maskDeg }) => maskDeg)).toEqual([15, 15, 30, 30]);
    const [{ ageDays, correlation, significance }] = moving.methods.stacking.modelDays;
    expect(ageDays).toBe(1);
    expect(correlation.up).toBeGreaterThan(significance.up);

    const { raw, stacking } = JSON.parse(files[`figures/${MOVING_DATE}.json`]).spectra;
    expect(stacking.welch.up.density[0]).toBeLessThan(0.5 ** 2 * raw.welch.up.density[0]);
    // The finest level is noise, and the coarsest is multipath.
    const shareLeft = (level) => meanOf(stacking.wavelet.up.power.at(level)) / meanOf(raw.wavelet.up.power.at(level));
    expect(shareLeft(0)).toBeCloseTo(1, 1);
    expect(shareLeft(-1)).toBeLessThan(0.5);
  });

  test('a table of positions at 20 Hz gives both modes of a structure', async () => {
    const input = join(folder, 'bridge');
    mkdirSync(input);
    const random = new Random(1);
    const wave = (metres, hz, seconds) => metres * Math.sin(2 * Math.PI * hz * seconds);
    [STILL_DATE, MOVING_DATE].forEach((date, day) => {
      const rows = Array.from({ length: 4000 }, (_, epoch) => {
        const seconds = epoch / 20;
        const error = () => wave(0.006, 0.011, seconds) + 0.001 * random.normal();
        const time = new Date(Date.parse(`${date}T02:00:00Z`) - 246_000 * day + 50 * epoch).toISOString().slice(0, -1);
        return [
          time,
          8 + error() + day * wave(0.01, 0.8, seconds),
          6 + error(),
          error() + day * wave(0.004, 8.3, seconds),
        ];
      });
      writeFileSync(join(input, `${date}.csv`), ['time,east,north,up', ...rows].join('\n'));
    });
    const { files } = await submit(input, 'bridge', ['--methods', 'raw', '--vibration', '--units', 'm']);
    const { filters } = JSON.parse(files['summary.json']).days[1].vibration;
    const near = (metres) => expect.closeTo(metres, 3);
    for (const filter of FILTERS) {
      expect(filters[filter]).toMatchObject({
        appliedTo: 'positions',
        tones: [
          { frequencyHz: expect.closeTo(0.8, 2), amplitude: { east: near(0.01), up: near(0) } },
          { frequencyHz: expect.closeTo(8.3, 2), amplitude: { east: near(0), up: near(0.004) } },
        ],
      });
      expect(filters[filter].rms.north).toBeLessThan(0.0015);
      expect(files[`series/vibration-${filter}/${MOVING_DATE}.csv`].trimEnd().split('\n')).toHaveLength(4001);
    }
  });
});
