import {
  broadcastConstants,
  EARTH_ROTATION_RAD_PER_SECOND,
  type Ephemeris,
  type GlonassEphemeris,
  type GpsDay,
  type KeplerEphemeris,
  leapSeconds,
  SECONDS_PER_DAY,
  SECONDS_PER_WEEK,
  type Vector3,
} from '@stillpoint/gnss';
import { positionAt } from './circular-orbit';
import { orbitAt, type SimulatedSatellite } from './constellation';

const RECORD_SPACING_SECONDS = { G: 7200, E: 3600, R: 1800 };

const wrapAngle = (angle: number): number => angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));

export function satelliteClockSeconds(satellite: SimulatedSatellite, campaignSeconds: number): number {
  return satellite.clockBiasSeconds + satellite.clockDrift * campaignSeconds;
}

function commonFields(satellite: SimulatedSatellite, firstDay: GpsDay, campaignSeconds: number) {
  return {
    satellite: satellite.name,
    referenceTime: firstDay * SECONDS_PER_DAY + campaignSeconds,
    healthy: true,
    clockBiasSeconds: satelliteClockSeconds(satellite, campaignSeconds),
    clockDrift: satellite.clockDrift,
  };
}

function keplerRecord(satellite: SimulatedSatellite, firstDay: GpsDay, campaignSeconds: number): KeplerEphemeris {
  const orbit = orbitAt(satellite, campaignSeconds);
  const common = commonFields(satellite, firstDay, campaignSeconds);
  const weekStart = campaignSeconds - (common.referenceTime % SECONDS_PER_WEEK);
  const keplerMotion = Math.sqrt(broadcastConstants(satellite.name).gravity / orbit.radiusMetres ** 3);
  return {
    ...common,
    kind: 'kepler',
    clockTime: common.referenceTime,
    clockDriftRate: 0,
    groupDelaySeconds: 0,
    issueOfData: (common.referenceTime / 3600) % 240,
    sqrtSemiMajorAxis: Math.sqrt(orbit.radiusMetres),
    eccentricity: 0,
    meanAnomaly: wrapAngle(orbit.argumentOfLatitude + orbit.meanMotion * campaignSeconds),
    meanMotionDifference: orbit.meanMotion - keplerMotion,
    argumentOfPerigee: 0,
    inclination: orbit.inclination,
    inclinationRate: 0,
    ascendingNode: wrapAngle(orbit.node + orbit.nodeRate * campaignSeconds - EARTH_ROTATION_RAD_PER_SECOND * weekStart),
    ascendingNodeRate: orbit.nodeRate,
    ...{ cuc: 0, cus: 0, crc: 0, crs: 0, cic: 0, cis: 0 },
  };
}

function glonassRecord(satellite: SimulatedSatellite, firstDay: GpsDay, campaignSeconds: number): GlonassEphemeris {
  const orbit = orbitAt(satellite, campaignSeconds);
  const [before, now, after] = [-0.5, 0, 0.5].map((offset): Vector3 => {
    const position = new Float64Array(3);
    positionAt(orbit, campaignSeconds + offset, campaignSeconds + offset, position);
    return [position[0], position[1], position[2]];
  });
  return {
    ...commonFields(satellite, firstDay, campaignSeconds),
    kind: 'glonass',
    channel: satellite.glonassChannel ?? 0,
    position: now,
    velocity: [after[0] - before[0], after[1] - before[1], after[2] - before[2]],
    lunisolarAcceleration: [0, 0, 0],
  };
}

/** The records from the last before a span to the first after it. Times count from the first day's midnight. */
export function broadcastRecords(
  satellite: SimulatedSatellite,
  firstDay: GpsDay,
  fromSeconds: number,
  toSeconds: number,
): Ephemeris[] {
  const isGlonass = satellite.system === 'R';
  const spacing = RECORD_SPACING_SECONDS[satellite.system];
  // GLONASS records refer to a quarter past and a quarter to the hour, in UTC.
  const phase = isGlonass ? 900 + leapSeconds(firstDay + Math.floor(fromSeconds / SECONDS_PER_DAY)) : 0;
  const first = Math.ceil((fromSeconds - phase) / spacing) - 1;
  const last = Math.ceil((toSeconds - phase) / spacing);
  return Array.from({ length: last - first + 1 }, (_, index) =>
    (isGlonass ? glonassRecord : keplerRecord)(satellite, firstDay, phase + (first + index) * spacing),
  );
}
