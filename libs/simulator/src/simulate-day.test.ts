import { Orbits, PhaseFlag, repeatOf, SPEED_OF_LIGHT } from '@stillpoint/gnss';
import { rms } from '@stillpoint/signal';
import { preset } from './presets';
import { simulateDay } from './simulate-day';

const L1_METRES = SPEED_OF_LIGHT / 1575.42e6;
const hour = { startSeconds: 7200, durationSeconds: 3600, intervalSeconds: 1, bands: ['G1'] };
const simulate = (changes, dayOffset = 0) => simulateDay({ ...hour, ...changes }, dayOffset, { keepMultipath: true });
const noiseless = { noise: { model: 'cn0', phaseMetres: 0, codeMetres: 0 } };

/** What a change of scenario does to one column of the rover's first signal, for each satellite. */
function effectOn(column, changed, plain) {
  return changed.rover.tracks.map(({ signals }, index) =>
    Float64Array.from(signals[0][column], (value, row) => value - plain.rover.tracks[index].signals[0][column][row]),
  );
}
const joined = (columns) => Float64Array.from(columns.flatMap((column) => [...column]));
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The RMS of the change in multipath from one day to the next at each satellite's repeat time, over its own RMS. */
function unrepeatedShare(changes) {
  const [first, second] = [0, 1].map((dayOffset) => simulate(changes, dayOffset));
  const orbits = new Orbits(first.navigation);
  const isWhole = ({ metres }) => metres.length === hour.durationSeconds;
  const differences = second.multipath.filter(isWhole).flatMap(({ satellite, metres }) => {
    const earlier = first.multipath.filter(isWhole).find((track) => track.satellite === satellite);
    const shift = Math.round(repeatOf(orbits, satellite, first.truth.day).advanceSeconds);
    return earlier ? [earlier.metres.subarray(shift).map((value, row) => value - metres[row])] : [];
  });
  return rms(joined(differences)) / rms(joined(second.multipath.filter(isWhole).map(({ metres }) => metres)));
}

test('a day depends on the seed, and not on the other days', () => {
  const scenario = preset('demo', { durationSeconds: 120 });
  const phases = (changes) => simulateDay({ ...scenario, ...changes }, 4).rover.tracks[0].signals[0].phaseCycles;
  expect(phases({ days: [4] })).toEqual(phases({ days: 9 }));
  expect(phases({ seed: 2 })).not.toEqual(phases({}));
});

test('20 Hz epochs fall on exact multiples of 50 ms', () => {
  const { seconds } = simulate({ startSeconds: 86_399.8, durationSeconds: 0.2, intervalSeconds: 0.05 }).rover;
  expect([...seconds]).toEqual([86_399.8, 86_399.85, 86_399.9, 86_399.95]);
});

test('phases run on across midnight, with the slips of the evening before', () => {
  const scenario = { ...noiseless, durationSeconds: 2, rover: { slips: { perSatelliteHour: 2 } } };
  const evening = simulate({ ...scenario, startSeconds: 86_398 }, 0).rover.tracks;
  const morning = simulate({ ...scenario, startSeconds: 0 }, 1).rover.tracks;
  const thirdDifferences = morning.flatMap(({ satellite, signals }) => {
    const before = evening.find((track) => track.satellite === satellite)?.signals[0].phaseCycles;
    const after = signals[0].phaseCycles;
    return before ? [after[1] - 3 * after[0] + 3 * before[1] - before[0]] : [];
  });
  expect(thirdDifferences.length).toBeGreaterThan(5);
  // What is common to all satellites is the jitter of the receiver's clock.
  expect(Math.max(...thirdDifferences) - Math.min(...thirdDifferences)).toBeLessThan(0.01);
});

test('the ionosphere delays the code as much as it advances the phase', () => {
  const [charged, neutral] = [true, false].map((ionosphere) => simulate({ ionosphere, durationSeconds: 5 }));
  const delays = joined(effectOn('pseudorangeMetres', charged, neutral));
  const advances = joined(effectOn('phaseCycles', charged, neutral));
  expect(Math.min(...delays)).toBeGreaterThan(1.5);
  expect(largest(delays.map((metres, row) => metres + advances[row] * L1_METRES))).toBeLessThan(1e-6);
});

test('noise is 1 mm at 45 dB-Hz and follows C/N0, or is a constant 0.05 cycles', () => {
  const exact = simulate(noiseless);
  const cn0 = joined(exact.rover.tracks.map(({ signals }) => signals[0].cn0DbHz));
  const noise = joined(effectOn('phaseCycles', simulate({}), exact));
  const noiseNear = (dbHz) => L1_METRES * rms(noise.filter((_, row) => Math.abs(cn0[row] - dbHz) < 1));
  expect(noiseNear(45)).toBeCloseTo(0.001, 4);
  expect(noiseNear(41)).toBeCloseTo(0.00158, 3);
  expect(noiseNear(49)).toBeCloseTo(0.00063, 4);
  expect(rms(joined(effectOn('phaseCycles', simulate({ noise: { model: 'constant' } }), exact)))).toBeCloseTo(0.05, 2);
});

describe('specular multipath', () => {
  const reflector = { distanceMetres: 3, elevationDeg: -90, reflectivity: 0.5 };
  const reflected = simulate({ ...noiseless, rover: { reflectors: [reflector] } });
  const plain = simulate(noiseless);

  test('reaches asin(α) in phase and 1 − α in amplitude, and the truth says so', () => {
    const errors = joined(effectOn('phaseCycles', reflected, plain));
    // α is 0.5 at the horizon and 0.49 at the tracking mask.
    expect(2 * Math.PI * largest(errors)).toBeCloseTo(Math.asin(0.49), 1);
    expect(10 ** (-largest(joined(effectOn('cn0DbHz', reflected, plain))) / 20)).toBeCloseTo(0.51, 1);
    const stated = joined(reflected.multipath.map(({ metres }) => metres));
    expect(largest(stated.map((metres, row) => metres - errors[row] * L1_METRES))).toBeLessThan(1e-6);
  });

  test('repeats the next day', () => {
    expect(unrepeatedShare({ rover: { reflectors: [reflector] } })).toBeLessThan(0.1);
  });

  test('changes with a movement only where the reflector stays behind', () => {
    const multipath = (distanceMetres, movesWithAntenna, up) => {
      const rover = { reflectors: [{ ...reflector, distanceMetres, movesWithAntenna }] };
      const day = simulate({ durationSeconds: 5, rover, movements: [{ kind: 'step', enu: [0, 0, up] }] });
      return [...joined(day.multipath.map(({ metres }) => metres))];
    };
    const near = (values) => values.map((value) => expect.closeTo(value, 6));
    expect(multipath(3, true, 0.05)).toEqual(near(multipath(3, true, 0)));
    expect(multipath(3, false, 0.05)).toEqual(near(multipath(3.05, true, 0)));
  });
});

describe('coloured multipath', () => {
  test('does not repeat', () => {
    expect(unrepeatedShare({ colouredMultipath: {} })).toBeCloseTo(Math.SQRT2, 0);
  });

  test('falls on as many satellites as asked for, with a correlation time of 1/(2π·0.025 Hz)', () => {
    const { multipath } = simulate({ colouredMultipath: { satellites: 3 } });
    const affected = multipath.filter(({ metres }) => largest(metres) > 0).map(({ metres }) => metres);
    expect(affected).toHaveLength(3);
    const values = joined(affected);
    const steps = values.subarray(1).map((value, row) => value - values[row]);
    expect(1 - (rms(steps) / rms(values)) ** 2 / 2).toBeCloseTo(Math.exp(-2 * Math.PI * 0.025), 1);
  });
});

test('diffraction lengthens the path by centimetres while C/N0 drops, at other times each day', () => {
  const changes = { rover: { diffraction: { perSatelliteHour: 3 } } };
  const diffracted = simulate(changes);
  const delays = joined(diffracted.multipath.map(({ metres }) => metres));
  const drops = joined(effectOn('cn0DbHz', diffracted, simulate({})));
  expect(largest(delays)).toBeGreaterThan(0.03);
  expect(delays.every((metres, row) => metres > 0 === drops[row] < -3)).toBe(true);
  expect(unrepeatedShare(changes)).toBeGreaterThan(0.8);
});

test('the listed slips are the jumps in the phase, and only the flagged ones show in the flags', () => {
  const slipping = simulate({ rover: { slips: { perSatelliteHour: 2 } } });
  const offsets = effectOn('phaseCycles', slipping, simulate({}));
  const found = slipping.rover.tracks.flatMap(({ satellite, epochIndex, signals }, index) =>
    [...epochIndex].flatMap((epoch, row) => {
      const cycles = row > 0 ? Math.round(offsets[index][row] - offsets[index][row - 1]) : 0;
      const flagged = signals[0].flags[row] === PhaseFlag.slip;
      return cycles || flagged ? [{ station: 'rover', satellite, band: '1', epoch, cycles, flagged }] : [];
    }),
  );
  expect(new Set(found.map(({ flagged }) => flagged)).size).toBe(2);
  expect(slipping.slips).toEqual(found);
});
