import type { Vector3 } from './frames';

/** A receiver antenna's phase centre on one carrier, in metres. */
export interface PhaseCentre {
  /** System letter and band digit, such as G1. */
  carrier: string;
  /** From the antenna reference point. */
  offsetEnu: Vector3;
  /** A row per azimuth step from 0° to 360°, or one row for all azimuths; a column per zenith step. */
  variations: number[][];
}

export interface AntennaCalibration {
  /** Model and radome. */
  type: string;
  firstZenithDeg: number;
  zenithStepDeg: number;
  phaseCentres: PhaseCentre[];
}
