import { RADIANS_PER_DEGREE } from '@stillpoint/gnss';
import { PhaseState } from '../residual-table';

/** A track that is present at every epoch. `directionAt` gives its azimuth and elevation in degrees. */
export function trackOf(satellite, epochs, directionAt, bands = ['1']) {
  const column = (valueOf) =>
    Float32Array.from({ length: epochs }, (_, epoch) =>
      valueOf(...directionAt(epoch).map((deg) => deg * RADIANS_PER_DEGREE)),
    );
  return {
    satellite,
    epochIndex: Int32Array.from({ length: epochs }, (_, epoch) => epoch),
    east: column((azimuth, elevation) => Math.cos(elevation) * Math.sin(azimuth)),
    north: column((azimuth, elevation) => Math.cos(elevation) * Math.cos(azimuth)),
    up: column((_, elevation) => Math.sin(elevation)),
    signals: bands.map((band) => ({
      band,
      frequencyHz: band === '1' ? 1575.42e6 : 1227.6e6,
      clockGroup: satellite[0] + band,
      residualMetres: new Float32Array(epochs),
      state: new Uint8Array(epochs).fill(PhaseState.fixed),
    })),
  };
}

/** Fixed throughout, at one epoch a second. */
export function tableOf(tracks) {
  const epochs = tracks[0].epochIndex.length;
  return {
    day: 16_000,
    seconds: Float64Array.from({ length: epochs }, (_, epoch) => epoch),
    baseEcef: [4_201_030, 175_603, 4_780_030],
    referenceEnu: [10, 20, 3],
    fixed: new Uint8Array(epochs).fill(1),
    tracks,
  };
}
