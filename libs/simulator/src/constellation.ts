import {
  broadcastConstants,
  RADIANS_PER_DEGREE,
  type Satellite,
  satelliteName,
  SECONDS_PER_DAY,
} from '@stillpoint/gnss';
import { Random } from '@stillpoint/signal';
import { type CircularElements, oblatenessAt } from './circular-orbit';
import type { SimulatedSystem } from './signals';

interface Design {
  revolutionsPerCycle: number;
  cycleDays: number;
  /** The satellites' advances per cycle spread evenly over this range. */
  advanceSeconds: [number, number];
  inclinationDeg: number;
  firstNodeDeg: number;
  /** Each plane's arguments of latitude. */
  slotsDeg: number[][];
  unusedNumbers: number[];
}

/** Three planes, each one slot of the whole constellation ahead of the last. */
const evenSlotsDeg = (perPlane: number): number[][] =>
  [0, 1, 2].map((plane) => Array.from({ length: perPlane }, (_, slot) => (360 * (plane / 3 - slot)) / perPlane));

const DESIGNS: Record<SimulatedSystem, Design> = {
  G: {
    revolutionsPerCycle: 2,
    cycleDays: 1,
    advanceSeconds: [241, 251],
    inclinationDeg: 55,
    firstNodeDeg: 273,
    // The uneven slots of the 24-satellite design, and a fifth satellite in each plane's widest gap.
    slotsDeg: [
      [268, 162, 12, 42, 102],
      [81, 173, 310, 204, 15],
      [112, 12, 340, 242, 177],
      [135, 265, 35, 167, 330],
      [197, 303, 66, 334, 132],
      [239, 345, 105, 135, 45],
    ],
    unusedNumbers: [],
  },
  R: {
    revolutionsPerCycle: 17,
    cycleDays: 8,
    advanceSeconds: [1942, 1962],
    inclinationDeg: 64.8,
    firstNodeDeg: 251,
    slotsDeg: evenSlotsDeg(8),
    unusedNumbers: [],
  },
  E: {
    revolutionsPerCycle: 17,
    cycleDays: 10,
    advanceSeconds: [2413, 2433],
    inclinationDeg: 56,
    firstNodeDeg: 318,
    slotsDeg: evenSlotsDeg(10),
    // The real E14 and E18 are in stranded orbits, and some software leaves them out by name.
    unusedNumbers: [14, 18],
  },
};

/** Satellites on opposite sides of a plane share a channel. */
const GLONASS_CHANNELS = [
  [1, -4, 5, 6],
  [-2, -7, 0, -1],
  [4, -3, 3, 2],
];

/** The Moon and Sun turn the orbital planes too, by about a tenth of what the Earth's flattening does. */
const LUNISOLAR_NODE_RATE = -4e-10;
/** A manoeuvre takes place at 21:00 on the eve of its day, between two broadcast records. */
const BURN_BEFORE_MIDNIGHT_SECONDS = 3 * 3600;
const OFF_AIR_AROUND_BURN_SECONDS = 2 * 3600;

export interface SimulatedSatellite {
  name: Satellite;
  system: SimulatedSystem;
  glonassChannel?: number;
  clockBiasSeconds: number;
  clockDrift: number;
  /** Ascending. Times count from the first day's midnight. */
  orbits: { fromSeconds: number; elements: CircularElements }[];
  offAir: { fromSeconds: number; toSeconds: number }[];
}

type Plane = Pick<CircularElements, 'inclination' | 'node' | 'argumentOfLatitude'>;

/** The radius and the node's drift that go with a rate of the argument of latitude. */
function elementsFor(name: Satellite, plane: Plane, meanMotion: number): CircularElements {
  const isGlonass = name[0] === 'R';
  const keplerRadius = Math.cbrt(broadcastConstants(name).gravity / meanMotion ** 2);
  const oblateness = oblatenessAt(keplerRadius);
  const radiusMetres = keplerRadius * (1 + oblateness * (3 - 4 * Math.sin(plane.inclination) ** 2));
  const nodeRate = -1.5 * meanMotion * oblateness * Math.cos(plane.inclination) + (isGlonass ? 0 : LUNISOLAR_NODE_RATE);
  return { ...plane, meanMotion, radiusMetres, nodeRate, oblateness: isGlonass ? oblateness : 0 };
}

/** Spreads whole numbers evenly over [0, 1), with neighbours far apart. */
const scatter = (index: number): number => (index * 0.618033988749895) % 1;

function nominalSatellites(system: SimulatedSystem): SimulatedSatellite[] {
  const design = DESIGNS[system];
  const [lowest, highest] = design.advanceSeconds;
  const random = new Random(system.charCodeAt(0));
  let number = 0;
  return design.slotsDeg.flatMap((slots, planeIndex) =>
    slots.map((slotDeg, slotIndex) => {
      do number++;
      while (design.unusedNumbers.includes(number));
      const name = satelliteName(system, number);
      const cycleSeconds = design.cycleDays * SECONDS_PER_DAY - lowest - (highest - lowest) * scatter(number);
      const plane = {
        inclination: design.inclinationDeg * RADIANS_PER_DEGREE,
        node: (design.firstNodeDeg + (360 * planeIndex) / design.slotsDeg.length) * RADIANS_PER_DEGREE,
        argumentOfLatitude: slotDeg * RADIANS_PER_DEGREE,
      };
      const elements = elementsFor(name, plane, (2 * Math.PI * design.revolutionsPerCycle) / cycleSeconds);
      return {
        name,
        system,
        glonassChannel: system === 'R' ? GLONASS_CHANNELS[planeIndex][slotIndex % 4] : undefined,
        clockBiasSeconds: 6e-4 * (random.uniform() - 0.5),
        clockDrift: 4e-12 * (random.uniform() - 0.5),
        orbits: [{ fromSeconds: -Infinity, elements }],
        offAir: [],
      };
    }),
  );
}

export const SATELLITE_NAMES = (['G', 'R', 'E'] as const).flatMap(nominalSatellites).map(({ name }) => name);

export function orbitAt(satellite: SimulatedSatellite, campaignSeconds: number): CircularElements {
  let index = satellite.orbits.length - 1;
  while (satellite.orbits[index].fromSeconds > campaignSeconds) index--;
  return satellite.orbits[index].elements;
}

function manoeuvre(satellite: SimulatedSatellite, day: number, advanceChangeSeconds: number): void {
  const burn = day * SECONDS_PER_DAY - BURN_BEFORE_MIDNIGHT_SECONDS;
  const before = orbitAt(satellite, burn);
  const after = elementsFor(satellite.name, before, before.meanMotion / (1 - advanceChangeSeconds / SECONDS_PER_DAY));
  after.argumentOfLatitude += (before.meanMotion - after.meanMotion) * burn;
  after.node += (before.nodeRate - after.nodeRate) * burn;
  satellite.orbits.push({ fromSeconds: burn, elements: after });
  satellite.offAir.push({
    fromSeconds: burn - OFF_AIR_AROUND_BURN_SECONDS,
    toSeconds: burn + OFF_AIR_AROUND_BURN_SECONDS,
  });
}

interface ConstellationPlan {
  systems: readonly SimulatedSystem[];
  outages?: { satellite: Satellite; day: number }[];
  manoeuvres?: { satellite: Satellite; day: number; advanceChangeSeconds: number }[];
}

export function buildConstellation({
  systems,
  outages = [],
  manoeuvres = [],
}: ConstellationPlan): SimulatedSatellite[] {
  const satellites = [...new Set(systems)].sort().flatMap(nominalSatellites);
  for (const satellite of satellites) {
    const isOwn = (event: { satellite: Satellite }): boolean => event.satellite === satellite.name;
    for (const { day } of outages.filter(isOwn)) {
      satellite.offAir.push({ fromSeconds: day * SECONDS_PER_DAY, toSeconds: (day + 1) * SECONDS_PER_DAY });
    }
    for (const { day, advanceChangeSeconds } of manoeuvres.filter(isOwn).sort((a, b) => a.day - b.day)) {
      manoeuvre(satellite, day, advanceChangeSeconds);
    }
  }
  return satellites;
}
