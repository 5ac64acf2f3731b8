import { type GpsDay, SECONDS_PER_DAY } from '../time';

/** WGS 84 */
export const EARTH_ROTATION_RAD_PER_SECOND = 7.2921151467e-5;

/** One smooth stretch of one satellite's path. */
export interface Orbit {
  /**
   * @param seconds the transmission time in GPS time since the day's midnight; it may lie outside the day
   * @param out receives ECEF x, y, z (m) at that time, and the satellite clock's lead (s) with its relativistic term
   */
  stateAt(day: GpsDay, seconds: number, out: Float64Array): void;
}

/** The large terms cancel first, so that the fraction of a second keeps its precision. */
export function secondsSince(referenceTime: number, day: GpsDay, seconds: number): number {
  return day * SECONDS_PER_DAY - referenceTime + seconds;
}

/** The last index whose time is not after `time`, or −1. */
export function indexAtOrBefore(times: ArrayLike<number>, time: number): number {
  let low = 0;
  let high = times.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
