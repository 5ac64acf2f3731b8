import { EARTH_ROTATION_RAD_PER_SECOND, PZ90 } from '@stillpoint/gnss';

/** Angles are radians at the first day's midnight, when the node's right ascension equals its longitude. */
export interface CircularElements {
  radiusMetres: number;
  inclination: number;
  node: number;
  nodeRate: number;
  argumentOfLatitude: number;
  meanMotion: number;
  /**
   * J₂(R/a)² where the orbit carries the twice-a-revolution wobble that the Earth's flattening causes, else 0.
   * Receivers integrate GLONASS records under that force, so a plain circle would not match them.
   */
  oblateness: number;
}

export const oblatenessAt = (radiusMetres: number): number => PZ90.j2 * (PZ90.radius / radiusMetres) ** 2;

/**
 * Where the satellite was at `seconds`, in the Earth-fixed axes of `frameSeconds`. With the times of transmission and
 * reception, that allows for the Earth's turn while the signal travels. Both count from the first day's midnight.
 */
export function positionAt(orbit: CircularElements, seconds: number, frameSeconds: number, out: Float64Array): void {
  let { radiusMetres: radius, inclination } = orbit;
  let argument = orbit.argumentOfLatitude + orbit.meanMotion * seconds;
  let node = orbit.node + orbit.nodeRate * seconds - EARTH_ROTATION_RAD_PER_SECOND * frameSeconds;
  if (orbit.oblateness !== 0) {
    const { oblateness } = orbit;
    const cos = Math.cos(inclination);
    const sin = Math.sin(inclination);
    const sin2 = Math.sin(2 * argument);
    const cos2 = Math.cos(2 * argument);
    radius *= 1 + oblateness * (0.25 * sin * sin * cos2 - 0.75 * (3 * cos * cos - 1));
    argument -= 0.125 * oblateness * (7 * cos * cos - 1) * sin2;
    node += 0.75 * oblateness * cos * sin2;
    inclination += 0.75 * oblateness * cos * sin * cos2;
  }
  const towardsNode = radius * Math.cos(argument);
  const ahead = radius * Math.sin(argument);
  const aheadInEquator = ahead * Math.cos(inclination);
  const sinNode = Math.sin(node);
  const cosNode = Math.cos(node);
  out[0] = towardsNode * cosNode - aheadInEquator * sinNode;
  out[1] = towardsNode * sinNode + aheadInEquator * cosNode;
  out[2] = ahead * Math.sin(inclination);
}
