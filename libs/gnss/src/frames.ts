export type Vector3 = readonly [number, number, number];

/** WGS 84 */
export interface Geodetic {
  latitudeRad: number;
  longitudeRad: number;
  heightMetres: number;
}

export const RADIANS_PER_DEGREE = Math.PI / 180;

const SEMI_MAJOR_AXIS_METRES = 6_378_137;
const FLATTENING = 1 / 298.257223563;
const ECCENTRICITY_SQUARED = FLATTENING * (2 - FLATTENING);

const primeVerticalRadius = (sinLatitude: number): number =>
  SEMI_MAJOR_AXIS_METRES / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLatitude ** 2);

export const add = (a: Vector3, b: Vector3): Vector3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const distance = (a: Vector3, b: Vector3): number => Math.hypot(...subtract(a, b));

export function geodeticToEcef({ latitudeRad, longitudeRad, heightMetres }: Geodetic): Vector3 {
  const radius = primeVerticalRadius(Math.sin(latitudeRad));
  const fromAxis = (radius + heightMetres) * Math.cos(latitudeRad);
  return [
    fromAxis * Math.cos(longitudeRad),
    fromAxis * Math.sin(longitudeRad),
    (radius * (1 - ECCENTRICITY_SQUARED) + heightMetres) * Math.sin(latitudeRad),
  ];
}

export function ecefToGeodetic([x, y, z]: Vector3): Geodetic {
  const fromAxis = Math.hypot(x, y);
  let latitudeRad = Math.atan2(z, fromAxis * (1 - ECCENTRICITY_SQUARED));
  // Each pass gains two digits.
  for (let pass = 0; pass < 6; pass++) {
    const sin = Math.sin(latitudeRad);
    latitudeRad = Math.atan2(z + ECCENTRICITY_SQUARED * primeVerticalRadius(sin) * sin, fromAxis);
  }
  const sin = Math.sin(latitudeRad);
  const heightMetres =
    fromAxis * Math.cos(latitudeRad) + z * sin - SEMI_MAJOR_AXIS_METRES ** 2 / primeVerticalRadius(sin);
  return { latitudeRad, longitudeRad: Math.atan2(y, x), heightMetres };
}

/** East, north and up at a point. */
export class LocalFrame {
  readonly geodetic: Geodetic;
  /** The axes, as ECEF unit vectors. */
  readonly east: Vector3;
  readonly north: Vector3;
  readonly up: Vector3;

  constructor(readonly originEcef: Vector3) {
    this.geodetic = ecefToGeodetic(originEcef);
    const { latitudeRad, longitudeRad } = this.geodetic;
    const [sinLat, cosLat] = [Math.sin(latitudeRad), Math.cos(latitudeRad)];
    const [sinLon, cosLon] = [Math.sin(longitudeRad), Math.cos(longitudeRad)];
    this.east = [-sinLon, cosLon, 0];
    this.north = [-sinLat * cosLon, -sinLat * sinLon, cosLat];
    this.up = [cosLat * cosLon, cosLat * sinLon, sinLat];
  }

  toEnu(pointEcef: Vector3): Vector3 {
    const offset = subtract(pointEcef, this.originEcef);
    return [dot(this.east, offset), dot(this.north, offset), dot(this.up, offset)];
  }

  toEcef([east, north, up]: Vector3): Vector3 {
    const along = (axis: 0 | 1 | 2): number => east * this.east[axis] + north * this.north[axis] + up * this.up[axis];
    return add(this.originEcef, [along(0), along(1), along(2)]);
  }
}
