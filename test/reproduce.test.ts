import { join } from 'node:path';
import { stillpoint, temporaryFolder } from './support/cli';
import { describeWithRealData, realData } from './support/requirements';
import { processInto } from './support/results';

test('figures are computed anew for each seed, and printed beside the published ones', async () => {
  const { stdout } = await stillpoint(['reproduce', 'cvwf']);
  expect(stdout).toMatch(/published +ours \(simulated\)[^]*RMS error, σ = 1\.0 +0\.262 /);
  const printed = [...stdout.matchAll(/(\S+) +cm$/gm)].map(([, ours]) => ours);

  const { experiments } = JSON.parse((await stillpoint(['reproduce', 'cvwf', '--seed', '2', '--json'])).stdout);
  const errors = experiments[0].figures.filter(({ unit }) => unit === 'cm').map(({ ours }) => ours[0]);
  expect(errors).toEqual(printed.map((text) => expect.closeTo(Number(text), 1)));
  expect(errors.map((error) => error.toFixed(3))).not.toEqual(printed);
});

test('an unknown experiment is wrong usage, and the message lists them all', async () => {
  const { status, stderr } = await stillpoint(['reproduce', 'nothing']);
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining('cvvf, cvwf, vibration, month, sd-recovery, sd-filter, multi-system'),
  ]);
});

describeWithRealData('the comparison of systems on real observations', () => {
  const out = join(temporaryFolder(), 'out');

  let summary;
  beforeAll(async () => {
    const flags = ['--base', 'WTZR', '--systems', 'G,R,E', '--methods', 'raw', '--compare-systems'];
    ({ summary } = await processInto(out, [realData('wettzell'), ...flags]));
  });

  test.each([15, 30])('shows the published order of gains at %d°', (mask) => {
    const gains = ['GPS, 1 carrier', 'GPS, 3 carriers', 'GPS + GLONASS', 'GPS + Galileo', 'All systems'].map(
      (wanted) =>
        summary.days[0].systemComparison.find(({ name, maskDeg }) => name === wanted && maskDeg === mask).improvement,
    );
    expect(gains).toEqual(gains.toSorted((first, second) => first - second));
    expect(gains.at(-1)).toBeGreaterThan(0.5);
  });
});
