import type { Vector3 } from './frames';
import type { Satellite } from './satellites';

/** Times in this file are GPS seconds since 1980-01-06, whatever time system the satellite broadcasts in. */
interface BroadcastRecord {
  satellite: Satellite;
  referenceTime: number;
  healthy: boolean;
  clockBiasSeconds: number;
  /** s/s */
  clockDrift: number;
}

/** GPS, Galileo, BeiDou and QZSS. Angles are radians, and rates are per second. */
export interface KeplerEphemeris extends BroadcastRecord {
  kind: 'kepler';
  clockTime: number;
  /** s/s² */
  clockDriftRate: number;
  groupDelaySeconds: number;
  issueOfData: number;
  /** √m */
  sqrtSemiMajorAxis: number;
  eccentricity: number;
  meanAnomaly: number;
  meanMotionDifference: number;
  argumentOfPerigee: number;
  inclination: number;
  inclinationRate: number;
  /** At the start of the system's own week. */
  ascendingNode: number;
  ascendingNodeRate: number;
  /** Harmonic corrections to the argument of latitude (rad), the radius (m) and the inclination (rad). */
  cuc: number;
  cus: number;
  crc: number;
  crs: number;
  cic: number;
  cis: number;
}

/** An ECEF state in metres and seconds. `clockBiasSeconds` is −τ and `clockDrift` is γ, as in RINEX. */
export interface GlonassEphemeris extends BroadcastRecord {
  kind: 'glonass';
  channel: number;
  position: Vector3;
  velocity: Vector3;
  lunisolarAcceleration: Vector3;
}

export type Ephemeris = KeplerEphemeris | GlonassEphemeris;

/** One satellite's SP3 samples, ascending in time. */
export interface PreciseOrbit {
  satellite: Satellite;
  times: Float64Array;
  /** x, y, z of each sample in turn. */
  ecefMetres: Float64Array;
  /** NaN where unknown. */
  clockSeconds: Float64Array;
}

export interface KlobucharCoefficients {
  alpha: readonly number[];
  beta: readonly number[];
}

export interface Navigation {
  ephemerides: Ephemeris[];
  preciseOrbits: PreciseOrbit[];
  klobuchar?: KlobucharCoefficients;
}

export function mergeNavigation(parts: readonly Navigation[]): Navigation {
  return {
    ephemerides: parts.flatMap((part) => part.ephemerides),
    preciseOrbits: parts.flatMap((part) => part.preciseOrbits),
    klobuchar: parts.findLast((part) => part.klobuchar)?.klobuchar,
  };
}
