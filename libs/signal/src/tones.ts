import { median } from './statistics';
import type { Spectrum } from './welch';

export interface Tone {
  frequencyHz: number;
  /** Of the steady sine that has the peak's power. */
  amplitude: number;
  /** The peak's density over that of its surroundings. */
  prominence: number;
}

/** A Hann window spreads a tone over this many bins on each side. */
const PEAK_HALF_WIDTH = 2;
const BACKGROUND_HALF_WIDTH = 12;
/** Peaks this far under the spectrum's highest are rounding errors. */
const LEAST_RELATIVE_DENSITY = 1e-12;

/** A ratio that noise all but never reaches in any of some thousand bins. Fewer windows leave a rougher spectrum. */
const leastProminence = (windows: number): number => Math.max(4, 1 + 4 / Math.sqrt(windows) + 20 / windows);

/** The peaks that stand clear of the spectrum around them, strongest first. */
export function findTones({ frequencyHz, density, windows }: Spectrum): Tone[] {
  const binHz = frequencyHz[1];
  const floor = LEAST_RELATIVE_DENSITY * density.reduce((most, value) => Math.max(most, value), 0);
  const tones: Tone[] = [];
  for (let k = PEAK_HALF_WIDTH; k < density.length - 1; k++) {
    const peak = density.subarray(k - PEAK_HALF_WIDTH, k + PEAK_HALF_WIDTH + 1);
    if (density[k] <= floor || density[k] === density[k - 1] || peak.some((value) => value > density[k])) continue;
    // Equal reaches on both sides, so that a steady slope is not taken for a peak.
    const reach = Math.max(3 * PEAK_HALF_WIDTH, Math.min(k, Math.max(BACKGROUND_HALF_WIDTH, k >> 3)));
    const background = Math.max(floor, median(density.subarray(Math.max(0, k - reach), k + reach + 1)));
    const prominence = density[k] / background;
    if (prominence < leastProminence(windows)) continue;
    const power = binHz * peak.reduce((sum, value) => sum + Math.max(0, value - background), 0);
    tones.push({ frequencyHz: (k + offsetInBin(density, k)) * binHz, amplitude: Math.sqrt(2 * power), prominence });
  }
  return tones.sort((first, second) => second.amplitude - first.amplitude);
}

/** Exact for one tone under a Hann window. */
function offsetInBin(density: Float64Array, k: number): number {
  const [below, at, above] = density.subarray(k - 1, k + 2).map(Math.sqrt);
  return (2 * (above - below)) / (below + 2 * at + above);
}
