import { distance } from '../frames';
import { dayFromCalendar, SECONDS_PER_DAY } from '../time';
import { KeplerOrbit } from './kepler-orbit';
import { Orbits } from './orbits';
import { repeatOf } from './repeat';

const day = dayFromCalendar(2024, 3, 3);
const HOUR = 3600;

function record(seconds, changes = {}) {
  const referenceTime = day * SECONDS_PER_DAY + seconds;
  return {
    ...{ kind: 'kepler', satellite: 'G05', healthy: true, referenceTime, clockTime: referenceTime },
    ...{ clockBiasSeconds: 1e-4, clockDrift: 1e-11, clockDriftRate: 0, groupDelaySeconds: 0, issueOfData: 1 },
    ...{ sqrtSemiMajorAxis: 5153.6, eccentricity: 0.02, meanAnomaly: 1, meanMotionDifference: 4.5e-9 },
    ...{ argumentOfPerigee: 0.5, inclination: 0.96, inclinationRate: 0, ascendingNode: 2, ascendingNodeRate: -8e-9 },
    ...{ cuc: 0, cus: 0, crc: 0, crs: 0, cic: 0, cis: 0 },
    ...changes,
  };
}

const broadcast = (...ephemerides) => new Orbits({ ephemerides, preciseOrbits: [] });

function stateOf(orbit, seconds) {
  const state = new Float64Array(4);
  orbit.stateAt(day, seconds, state);
  return state;
}

describe('broadcast records', () => {
  const chosenClock = (orbits, seconds) => stateOf(orbits.select('G05', day, seconds), seconds)[3];

  test('the nearest is chosen, in whatever order and however often they come', () => {
    const late = record(2 * HOUR, { clockBiasSeconds: 2e-4 });
    const orbits = broadcast(late, record(0), late);
    expect(chosenClock(orbits, HOUR - 1)).toBeCloseTo(1e-4, 6);
    expect(chosenClock(orbits, HOUR + 1)).toBeCloseTo(2e-4, 6);
    expect(orbits.select('G05', day, HOUR + 1)).toBe(orbits.select('G05', day, 3 * HOUR));
  });

  test('one serves from two hours before to three hours after, across midnight too', () => {
    const orbits = broadcast(record(0));
    expect(orbits.select('G05', day - 1, 21.9 * HOUR)).toBeUndefined();
    expect(orbits.select('G05', day - 1, 22 * HOUR)).toBeDefined();
    expect(orbits.select('G05', day, 3 * HOUR)).toBeDefined();
    expect(orbits.select('G05', day, 3 * HOUR + 1)).toBeUndefined();
  });

  test('an older one does not stand in while the satellite is unhealthy', () => {
    const orbits = broadcast(record(0), record(2 * HOUR, { healthy: false }));
    expect(orbits.select('G05', day, 0.5 * HOUR)).toBeDefined();
    expect(orbits.select('G05', day, 1.5 * HOUR)).toBeUndefined();
  });

  test.each([{ sqrtSemiMajorAxis: 0 }, { eccentricity: 1.2 }, { cuc: NaN }])('one with %o is left out', (fault) => {
    expect(broadcast(record(0, fault)).satellites).toEqual([]);
  });
});

describe('SP3 samples', () => {
  const truth = new KeplerOrbit(record(0));

  /** As in SP3, the clocks leave out the relativistic term. */
  function samples(fromHour, toHour, clockAt = (seconds) => 1e-4 + 1e-11 * seconds) {
    const seconds = Float64Array.from({ length: 4 * (toHour - fromHour) }, (_, index) => fromHour * HOUR + 900 * index);
    return {
      satellite: 'G05',
      times: seconds.map((time) => day * SECONDS_PER_DAY + time),
      ecefMetres: Float64Array.from([...seconds].flatMap((time) => [...stateOf(truth, time).subarray(0, 3)])),
      clockSeconds: seconds.map(clockAt),
    };
  }
  const precise = (preciseOrbits, ephemerides = []) => new Orbits({ ephemerides, preciseOrbits });
  const stateAt = (orbits, seconds) => stateOf(orbits.select('G05', day, seconds), seconds);

  test('overlapping files give the position to a millimetre and the clock with its relativistic term', () => {
    const orbits = precise([samples(10, 24), samples(0, 12)]);
    for (let seconds = 2 * HOUR; seconds < 22 * HOUR; seconds += 1234.5) {
      expect(distance(stateAt(orbits, seconds), stateOf(truth, seconds))).toBeLessThan(0.001);
      // The broadcast form of the 45 ns term leaves out Δn, which is 3 parts in 100,000 of it.
      expect(stateAt(orbits, seconds)[3]).toBeCloseTo(stateOf(truth, seconds)[3], 11);
    }
  });

  test("a daily file reaches to the day's end, but no polynomial spans a long gap", () => {
    const orbits = precise([samples(0, 6), samples(9, 24)]);
    expect(distance(stateAt(orbits, 86_399), stateOf(truth, 86_399))).toBeLessThan(3);
    expect(orbits.select('G05', day, 7.5 * HOUR)).toBeUndefined();
  });

  test('a missing clock comes from the broadcast record, and the position still from SP3', () => {
    const clockless = samples(0, 6, () => NaN);
    const state = stateAt(precise([clockless], [record(0, { meanAnomaly: 1.001 })]), 2 * HOUR);
    expect(distance(state, stateOf(truth, 2 * HOUR))).toBeLessThan(0.001);
    expect(state[3]).toBeCloseTo(stateOf(truth, 2 * HOUR)[3], 9);
    expect(precise([clockless]).select('G05', day, 2 * HOUR)).toBeUndefined();
  });
});

describe('repeat times', () => {
  const repeat = (satellite, radiusKm) => {
    const changes = { satellite, sqrtSemiMajorAxis: Math.sqrt(1000 * radiusKm), meanMotionDifference: 0 };
    return repeatOf(broadcast(record(0, changes)), satellite, day);
  };

  test.each([
    ['G05', 26_560, 1, 244.5],
    ['J02', 42_164.17, 1, 235.9],
    ['C08', 42_164.17, 1, 235.9],
    ['C20', 27_906, 7, 1684.2],
    ['E11', 29_600, 10, 2416.3],
  ])('%s at %d km repeats in %d days less %d s', (satellite, radiusKm, cycleDays, advanceSeconds) => {
    expect(repeat(satellite, radiusKm)).toEqual({ cycleDays, advanceSeconds: expect.closeTo(advanceSeconds, 0) });
  });

  test('there is none for a stranded satellite, or a day without records', () => {
    expect(repeat('E14', 27_977)).toBeUndefined();
    expect(repeatOf(broadcast(record(0)), 'G05', day + 2)).toBeUndefined();
  });
});
