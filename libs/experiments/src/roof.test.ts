import { monthFigures } from './month';
import { roofScenario } from './roof';
import { filteringFigures } from './sd-filter';
import { recoveryFigures } from './sd-recovery';

const context = { seed: 1, onProgress: () => undefined };
const shortSession = (changes = {}) => roofScenario({ durationSeconds: 3600, intervalSeconds: 3, ...changes });
const oursFor = (figures, name) => figures.find((figure) => name.test(figure.name)).ours;

test('recovered residuals differ from the simulated ones by far less than the multipath', () => {
  const [multipath, error, fromCondition] = recoveryFigures(shortSession({ baselineEnu: [1200, 900, 10] })).map(
    ({ ours }) => ours[0],
  );
  expect(error).toBeLessThan(multipath / 2);
  expect(fromCondition).toBeLessThan(error);
});

test('the SD filter halves the RMS, and gains most over stacking when a satellite is missing', () => {
  const figures = filteringFigures(shortSession(), context);
  const [overStacking] = oursFor(figures, /1 d: .*over stacking/);
  expect(oursFor(figures, /1 d: .*over raw/)[0]).toBeGreaterThan(50);
  expect(overStacking).toBeGreaterThan(0);
  expect(oursFor(figures, /missing: .*over stacking/)[0]).toBeGreaterThan(overStacking);
});

test("stacking's gain and the correlation fade with the model's age", () => {
  const figures = monthFigures(shortSession(), [1, 20], context);
  for (const figure of ['3D gain', 'correlation']) {
    const [young, old] = [1, 20].map((age) => oursFor(figures, new RegExp(`Age ${age} d: ${figure}`)));
    young.forEach((value, place) => expect(value).toBeGreaterThan(old[place]));
  }
});
