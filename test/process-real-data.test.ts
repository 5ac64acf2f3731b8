import { join } from 'node:path';
import { temporaryFolder } from './support/cli';
import { describeWithRealData, realData } from './support/requirements';
import { processInto, seriesRows } from './support/results';

const root = temporaryFolder();
const PARIS_ENU = { east: 2255.344, north: -1004.289, up: 3.091 };
/** Where the days' coordinate series correlate best, by their separation in days. */
const PARIS_SHIFTS = { 1: 240, 2: 480, 3: 750, 4: 990 };

describeWithRealData('paris, with default options', () => {
  let result;
  beforeAll(async () => {
    result = await processInto(join(root, 'paris'), [realData('paris'), '--base', 'PANA']);
  });

  test('every day is fixed, and no fixed epoch is 10 cm off', () => {
    expect(result.summary.days).toHaveLength(5);
    for (const { date, fixedShare } of result.summary.days) {
      const fixed = seriesRows(result.out, 'raw', date).filter((row) => row.quality === 'fixed');
      const errors = fixed.map((row) =>
        Math.hypot(...Object.entries(PARIS_ENU).map(([axis, value]) => row[axis] - value)),
      );
      expect(fixedShare).toBeGreaterThanOrEqual(0.98);
      expect(Math.max(...errors)).toBeLessThan(0.1);
    }
  });

  test('stacking shifts are within one sample of where the days correlate', () => {
    const pairs = result.summary.days
      .flatMap((day) => day.methods.stacking.modelDays ?? [])
      .filter(({ ageDays }) => ageDays in PARIS_SHIFTS);
    expect(pairs.map(({ ageDays }) => ageDays).sort()).toEqual([1, 2, 3, 4]);
    for (const { ageDays, shiftSeconds } of pairs)
      expect(Math.abs(shiftSeconds - PARIS_SHIFTS[ageDays])).toBeLessThanOrEqual(30);
  });
});

describeWithRealData("paris as RTKLIB's positions and residuals", () => {
  test('runs as a campaign, with the observation-level methods', async () => {
    const { summary } = await processInto(join(root, 'paris-pos'), [realData('paris-pos')]);
    const { methods } = summary.days.find(({ date }) => date === '2023-08-31');
    expect(Object.values(methods).filter((method) => 'skipped' in method)).toEqual([]);
    for (const method of Object.values(methods)) {
      for (const [axis, value] of Object.entries(PARIS_ENU))
        expect(Math.abs(method.position[axis] - value)).toBeLessThan(0.01);
    }
  });
});
