import { distance, Orbits, repeatOf, SECONDS_PER_DAY } from '@stillpoint/gnss';
import { positionAt } from './circular-orbit';
import { buildConstellation, orbitAt } from './constellation';
import { SIMULATED_SYSTEMS } from './signals';
import { simulateDay } from './simulate-day';
import { meanSatellitesInView } from './visibility';

const scenario = { systems: [...SIMULATED_SYSTEMS], intervalSeconds: 1800 };
const satellites = buildConstellation(scenario);

function broadcastOn(dayOffset, changes = {}) {
  const { navigation, truth, rover } = simulateDay({ ...scenario, ...changes }, dayOffset);
  const orbits = new Orbits(navigation);
  return { orbits, day: truth.day, rover, repeat: (name) => repeatOf(orbits, name, truth.day) };
}

function truePosition(satellite, campaignSeconds) {
  const position = new Float64Array(3);
  positionAt(orbitAt(satellite, campaignSeconds), campaignSeconds, campaignSeconds, position);
  return position;
}

test('the broadcast records give the true orbits, weeks after the start', () => {
  const { orbits, day } = broadcastOn(27);
  const state = new Float64Array(4);
  expect(orbits.satellites).toHaveLength(84);
  for (const satellite of satellites) {
    for (let seconds = 0; seconds < SECONDS_PER_DAY; seconds += 11_111) {
      orbits.select(satellite.name, day, seconds).stateAt(day, seconds, state);
      const error = distance(state, truePosition(satellite, 27 * SECONDS_PER_DAY + seconds));
      // The true GLONASS orbit follows the force model only to first order.
      expect(error).toBeLessThan(satellite.system === 'R' ? 0.05 : 1e-5);
    }
  }
});

test('each satellite is back in its place after the repeat time that its records give', () => {
  const { repeat } = broadcastOn(0);
  for (const satellite of satellites) {
    const { cycleDays, advanceSeconds } = repeat(satellite.name);
    const later = truePosition(satellite, 5000 + cycleDays * SECONDS_PER_DAY - advanceSeconds);
    // 30 km is 0.08° in the sky: the drift of a track whose period is some seconds off the ideal.
    expect(distance(later, truePosition(satellite, 5000))).toBeLessThan(30_000);
  }
});

test('GPS advances spread over 241 to 251 s', () => {
  const { repeat } = broadcastOn(0);
  const advances = satellites.filter(({ system }) => system === 'G').map(({ name }) => repeat(name).advanceSeconds);
  expect(Math.min(...advances)).toBeCloseTo(241, 0);
  expect(Math.max(...advances)).toBeCloseTo(251, 0);
});

test("a manoeuvre changes one satellite's advance from its day on", () => {
  const changes = { manoeuvres: [{ satellite: 'G07', day: 2, advanceChangeSeconds: 40 }] };
  const change = (name, dayOffset) =>
    broadcastOn(dayOffset, changes).repeat(name).advanceSeconds - broadcastOn(0).repeat(name).advanceSeconds;
  expect(change('G07', 1)).toBeCloseTo(0, 6);
  expect(change('G07', 2)).toBeCloseTo(40, 0);
  expect(change('G08', 2)).toBeCloseTo(0, 6);
});

test('an outage removes the satellite from that day alone', () => {
  const isTracked = (dayOffset) =>
    broadcastOn(dayOffset, { outages: [{ satellite: 'G07', day: 1 }] }).rover.tracks.some(
      ({ satellite }) => satellite === 'G07',
    );
  expect([0, 1, 2].map(isTracked)).toEqual([true, false, true]);
});

test('the global count equals the share of a sphere that is in view', () => {
  const mask = Math.PI / 12;
  const capRad = Math.acos((6371 / 26_560) * Math.cos(mask)) - mask;
  expect(meanSatellitesInView(['G'], 15)).toBeCloseTo((30 * (1 - Math.cos(capRad))) / 2, 1);
});
