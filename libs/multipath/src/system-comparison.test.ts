import { PhaseState } from '@stillpoint/baseline';
import { Random } from '@stillpoint/signal';
import { compareSystems, signalChoices } from './system-comparison';

const EPOCHS = 4000;
/** Azimuth and elevation in degrees. Four of the six are above 30°. */
const SKY = [
  [0, 80],
  [40, 20],
  [100, 45],
  [170, 25],
  [220, 40],
  [310, 35],
];

/** Every system has the same sky and every phase the same white noise, so n signals divide the RMS by √n. */
function tableOf(bandsBySystem) {
  const random = new Random(1);
  const constant = (value) => new Float32Array(EPOCHS).fill(value);
  const tracks = Object.entries(bandsBySystem).flatMap(([system, bands]) =>
    SKY.map((angles) => angles.map((degrees) => (degrees * Math.PI) / 180)).map(([azimuth, elevation], index) => ({
      satellite: `${system}0${index + 1}`,
      epochIndex: Int32Array.from({ length: EPOCHS }, (_, epoch) => epoch),
      east: constant(Math.cos(elevation) * Math.sin(azimuth)),
      north: constant(Math.cos(elevation) * Math.cos(azimuth)),
      up: constant(Math.sin(elevation)),
      signals: [...bands].map((band) => ({
        ...{ band, frequencyHz: 1.5e9, clockGroup: system + band },
        residualMetres: constant(0).map(() => 0.002 * random.normal()),
        state: new Uint8Array(EPOCHS).fill(PhaseState.fixed),
      })),
    })),
  );
  const seconds = Float64Array.from({ length: EPOCHS }, (_, epoch) => epoch);
  return {
    day: 0,
    seconds,
    baseEcef: [0, 0, 0],
    referenceEnu: [1, 2, 3],
    fixed: new Uint8Array(EPOCHS).fill(1),
    tracks,
  };
}

test('the gain of each choice follows its number of signals', () => {
  const results = compareSystems(tableOf({ E: '157', G: '12', R: '1' }), [15]);
  const row = (name, satellites, signals) => [name, satellites, expect.closeTo(1 - 1 / Math.sqrt(signals), 1)];
  expect(results.map(({ name, meanSatellites, improvement }) => [name, meanSatellites, improvement])).toEqual([
    row('GPS, 1 carrier', 6, 1),
    row('GPS, 2 carriers', 6, 2),
    row('GPS + GLONASS', 12, 3),
    row('GPS + Galileo', 12, 5),
    row('All systems', 18, 6),
    row('GLONASS alone', 6, 1),
    row('Galileo alone', 6, 3),
  ]);
});

test('a choice with too few satellites above the mask has no figures, and leaves the others without a gain', () => {
  const [gps, both] = compareSystems(tableOf({ G: '1', E: '1' }), [30]);
  expect(gps).toMatchObject({ maskDeg: 30, coverage: 0, rms3d: null, improvement: null });
  expect(both).toMatchObject({ coverage: 1, meanSatellites: 8, rms3d: expect.any(Number), improvement: null });
});

test('float epochs are left out', () => {
  const table = tableOf({ G: '1' });
  table.fixed.fill(0, 0, 100);
  table.tracks[0].signals[0].residualMetres.fill(5, 0, 100);
  expect(compareSystems(table, [15])[0]).toMatchObject({ coverage: 1, rms3d: expect.closeTo(0.005, 2) });
});

test('without GPS, the next system is the reference', () => {
  expect(signalChoices(tableOf({ E: '51' }))).toEqual([
    { name: 'Galileo, 1 carrier', carriers: ['E1'] },
    { name: 'Galileo, 2 carriers', carriers: ['E1', 'E5'] },
  ]);
});
