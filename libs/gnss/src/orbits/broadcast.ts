import type { Ephemeris } from '../navigation';
import { GlonassOrbit } from './glonass-orbit';
import { KeplerOrbit } from './kepler-orbit';
import { indexAtOrBefore, type Orbit } from './orbit';

/**
 * Longer than the records' own fit intervals, to bridge gaps in a station's navigation file. A baseline feels an orbit
 * error only in the ratio of its length to the satellite's range: 20 m is 1 mm over 1 km.
 */
const MAX_AGE_SECONDS = { kepler: 4 * 3600, glonass: 2 * 3600 };

export const isOrbitRadius = (metres: number): boolean => metres > 15e6 && metres < 50e6;

/** Receivers sometimes log records of zeros. */
function isPlausible(record: Ephemeris): boolean {
  const numbers = Object.values(record)
    .flat()
    .filter((value) => typeof value === 'number');
  if (!numbers.every(Number.isFinite)) return false;
  if (record.kind === 'glonass') return isOrbitRadius(Math.hypot(...record.position));
  return isOrbitRadius(record.sqrtSemiMajorAxis ** 2) && record.eccentricity >= 0 && record.eccentricity < 0.5;
}

/** One satellite's broadcast records. */
export class BroadcastOrbits {
  /** One for each reference time, ascending. */
  readonly records: Ephemeris[];
  private readonly times: number[];
  private readonly orbits: (Orbit | undefined)[];

  constructor(records: Ephemeris[]) {
    this.records = records
      .filter(isPlausible)
      .sort((a, b) => a.referenceTime - b.referenceTime || Number(b.healthy) - Number(a.healthy))
      .filter((record, index, sorted) => index === 0 || record.referenceTime !== sorted[index - 1].referenceTime);
    this.times = this.records.map((record) => record.referenceTime);
    this.orbits = this.records.map(() => undefined);
  }

  /** Nothing where the nearest record is unhealthy: the satellite may be manoeuvring, which older records miss. */
  select(time: number): Orbit | undefined {
    const index = this.nearestIndex(time);
    if (index < 0) return undefined;
    const record = this.records[index];
    if (!record.healthy || Math.abs(time - record.referenceTime) > MAX_AGE_SECONDS[record.kind]) return undefined;
    return (this.orbits[index] ??= record.kind === 'kepler' ? new KeplerOrbit(record) : new GlonassOrbit(record));
  }

  private nearestIndex(time: number): number {
    const { times } = this;
    const before = indexAtOrBefore(times, time);
    if (before === times.length - 1) return before;
    return before < 0 || times[before + 1] - time < time - times[before] ? before + 1 : before;
  }
}
