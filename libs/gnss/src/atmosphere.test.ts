import {
  hopfieldDelayMetres,
  hydrostaticZenithDelayMetres,
  klobucharDelayMetres,
  standardWeather,
  troposphereMapping,
} from './atmosphere';
import { RADIANS_PER_DEGREE } from './frames';

const at = (heightMetres) => ({ latitudeRad: Math.PI / 4, longitudeRad: 0, heightMetres });
const sinOf = (degrees) => Math.sin(degrees * RADIANS_PER_DEGREE);

test('the standard atmosphere has 898.7 mbar at 1 km', () => {
  expect(standardWeather(1000).pressureMillibar).toBeCloseTo(898.7, 0);
});

test('the hydrostatic delay is 2.307 m at sea level and falls 0.27 mm a metre, below it too', () => {
  expect(hydrostaticZenithDelayMetres(at(0))).toBeCloseTo(2.307, 3);
  expect(hydrostaticZenithDelayMetres(at(-50)) - hydrostaticZenithDelayMetres(at(50))).toBeCloseTo(0.0273, 3);
});

test('a first guess at the centre of the Earth still gets a finite delay', () => {
  expect(hydrostaticZenithDelayMetres(at(-6_378_137))).toBeLessThan(3);
});

test.each([90, 30, 15, 10])("at %d° Hopfield's dry delay is within 1 percent of Saastamoinen's, mapped", (degrees) => {
  const dry = hopfieldDelayMetres(sinOf(degrees), { ...standardWeather(0), relativeHumidity: 0 });
  const mapped = hydrostaticZenithDelayMetres(at(0)) * troposphereMapping(sinOf(degrees));
  expect(Math.abs(dry / mapped - 1)).toBeLessThan(0.01);
});

test('half-saturated air at 15 °C adds about 85 mm at the zenith', () => {
  const dry = hopfieldDelayMetres(1, { ...standardWeather(0), relativeHumidity: 0 });
  expect(hopfieldDelayMetres(1) - dry).toBeCloseTo(0.085, 2);
});

describe('the Klobuchar model', () => {
  const coefficients = { alpha: [3.82e-8, 1.49e-8, -1.79e-7, 0], beta: [1.43e5, 0, -3.28e5, 1.13e5] };
  const place = { latitudeRad: 40 * RADIANS_PER_DEGREE, longitudeRad: -100 * RADIANS_PER_DEGREE, heightMetres: 0 };
  const delay = (azimuthDeg, elevationDeg, seconds) =>
    klobucharDelayMetres(
      coefficients,
      place,
      azimuthDeg * RADIANS_PER_DEGREE,
      elevationDeg * RADIANS_PER_DEGREE,
      seconds,
    );

  test('gives 23.8 m for a low satellite on an active afternoon', () => {
    expect(delay(210, 20, 74_700)).toBeCloseTo(23.784, 2);
  });

  test('gives 5 ns at the zenith by night, and has no jump at dusk or dawn', () => {
    expect(delay(0, 90, 31_000)).toBeCloseTo(1.5, 2);
    const steps = Array.from({ length: 8640 }, (_, index) => delay(0, 90, 10 * index + 10) - delay(0, 90, 10 * index));
    expect(Math.max(...steps.map(Math.abs))).toBeLessThan(0.01);
  });
});
