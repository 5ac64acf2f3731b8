import { azimuthDegOf } from '@stillpoint/baseline';
import type { NodeTable } from './nodes';
import { carrierKey, elevationDegOf } from './sky-cells';

/** One signal's smoothed residuals by direction. */
export interface SkySamples {
  carrier: string;
  /** Such as G1. */
  signal: string;
  azimuthDeg: Float32Array;
  elevationDeg: Float32Array;
  /** NaN where there is none. */
  valueMetres: Float32Array;
}

/** A satellite takes two minutes or more to cross a cell. */
const SPACING_SECONDS = 15;

export function skySamplesOf({ tracks, stepSeconds }: NodeTable): SkySamples[] {
  const stride = Math.max(1, Math.round(SPACING_SECONDS / stepSeconds));
  return tracks.flatMap(({ satellite, east, north, up, signals }) => {
    const thinned = (valueAt: (row: number) => number): Float32Array =>
      new Float32Array(Math.ceil(up.length / stride)).map((_, index) => valueAt(index * stride));
    const azimuthDeg = thinned((row) => azimuthDegOf(east[row], north[row]));
    const elevationDeg = thinned((row) => elevationDegOf(up[row]));
    return signals.map((signal) => ({
      carrier: carrierKey(satellite, signal),
      signal: satellite[0] + signal.band,
      azimuthDeg,
      elevationDeg,
      valueMetres: thinned((row) => signal.residualMetres[row]),
    }));
  });
}
