import fc from 'fast-check';
import { distance, ecefToGeodetic, geodeticToEcef, LocalFrame, RADIANS_PER_DEGREE } from './frames';

const place = (latitudeDeg, longitudeDeg, heightMetres) => ({
  latitudeRad: latitudeDeg * RADIANS_PER_DEGREE,
  longitudeRad: longitudeDeg * RADIANS_PER_DEGREE,
  heightMetres,
});
const between = (min, max) => fc.double({ min, max, noNaN: true });

test.each([
  ['the equator', place(0, 90, 100), [0, 6_378_237, 0]],
  ['the south pole', place(-90, 0, 0), [0, 0, -6_356_752.3142]],
  ['45° north', place(45, 0, 0), [4_517_590.8788, 0, 4_487_348.4089]],
])('%s lies where WGS 84 puts it', (_, geodetic, ecef) => {
  expect(distance(geodeticToEcef(geodetic), ecef)).toBeLessThan(1e-4);
});

test('geodetic coordinates survive a round trip anywhere, the poles included', () => {
  const property = fc.property(between(-90, 90), between(-180, 180), between(-500, 9000), (...coordinates) => {
    const ecef = geodeticToEcef(place(...coordinates));
    const back = ecefToGeodetic(ecef);
    expect(back.heightMetres).toBeCloseTo(coordinates[2], 6);
    expect(distance(geodeticToEcef(back), ecef)).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 1 });
});

test('east, north and up follow longitude, latitude and height', () => {
  const frame = new LocalFrame(geodeticToEcef(place(-33, -70, 0)));
  const towards = (...coordinates) => frame.toEnu(geodeticToEcef(place(...coordinates)));
  // At 33°, a degree of longitude is 93,453 m and one of latitude 110,904 m.
  expect(distance(towards(-33, -69.99999, 0), [0.93453, 0, 0])).toBeLessThan(1e-5);
  expect(distance(towards(-32.99999, -70, 0), [0, 1.10904, 0])).toBeLessThan(1e-5);
  expect(distance(towards(-33, -70, 7), [0, 0, 7])).toBeLessThan(1e-8);
  expect(distance(frame.toEnu(frame.toEcef([2255, -1004, 3])), [2255, -1004, 3])).toBeLessThan(1e-8);
});
