import { studyFigures } from './multi-system';

const figures = studyFigures({ intervalSeconds: 2 }, { seed: 1, onProgress: () => undefined });
const figuresNamed = (start) => figures.filter(({ name }) => name.startsWith(start));

test('the mean satellite counts are within 1 of the published ones', () => {
  const counts = figuresNamed('Satellites');
  expect(counts).toHaveLength(4);
  for (const { ours, published } of counts) expect(Math.abs(ours[0] - Number(published))).toBeLessThan(1);
});

test.each([15, 30])('at %d° the gains come in the published order', (maskDeg) => {
  const [carriers, glonass, galileo, all] = figuresNamed(`${maskDeg}°: gain`).map(({ ours }) => ours[0]);
  // The error scales with the wavelength, so three equal weights leave √(λ₁² + λ₂² + λ₅²) / 3λ₁ of it.
  expect(carriers).toBeCloseTo(100 * (1 - Math.hypot(1, 154 / 120, 154 / 115) / 3), -0.5);
  expect(glonass).toBeGreaterThan(carriers);
  expect(galileo).toBeGreaterThan(glonass);
  expect(all).toBeGreaterThan(galileo);
});
