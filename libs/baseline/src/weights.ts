import { SPEED_OF_LIGHT } from '@stillpoint/gnss';
import { type Cn0Templates, expectedCn0, type Receiver } from './cn0-templates';
import { phaseVariance } from './noise';
import type { ResidualTrack, SignalColumn, SignalResiduals } from './residual-table';

/** Inverse variances from the elevation alone. */
export const elevationWeights: SignalColumn = ({ up }) => {
  const weights = new Float32Array(up.length);
  for (let row = 0; row < up.length; row++) weights[row] = 1 / phaseVariance(up[row]);
  return weights;
};

/** The SIGMA models' constant on L1, in m²·Hz. It grows with the square of the wavelength. */
const L1_TRACKING_CONSTANT = 2.3e-2;
const L1_WAVELENGTH_METRES = SPEED_OF_LIGHT / 1575.42e6;
const NEPERS_PER_DECIBEL = Math.LN10 / 10;

const measuredCn0 = (signal: SignalResiduals, receiver: Receiver): Float32Array | undefined =>
  receiver === 'base' ? signal.baseCn0DbHz : signal.roverCn0DbHz;

/**
 * SIGMA-Δ: each receiver's phase has σ² = C · 10^(−(C/N0 − α·Δ)/10), with Δ = max(0, template − C/N0). With α = 0 it
 * is SIGMA-ε. A missing C/N0 counts as the template's.
 */
export function sigmaDeltaWeights(templates: Cn0Templates, alpha = 2): SignalColumn {
  const addVariances = (sums: Float32Array, track: ResidualTrack, signal: SignalResiduals, receiver: Receiver) => {
    const measured = measuredCn0(signal, receiver);
    const expected = expectedCn0(templates, receiver, track, signal);
    for (let row = 0; row < sums.length; row++) {
      const cn0 = measured === undefined || Number.isNaN(measured[row]) ? expected[row] : measured[row];
      const deficit = expected[row] > cn0 ? expected[row] - cn0 : 0;
      sums[row] += Math.exp((alpha * deficit - cn0) * NEPERS_PER_DECIBEL);
    }
  };
  return (track, signal) => {
    const weights = new Float32Array(track.up.length);
    addVariances(weights, track, signal, 'base');
    addVariances(weights, track, signal, 'rover');
    const constant = L1_TRACKING_CONSTANT * (SPEED_OF_LIGHT / signal.frequencyHz / L1_WAVELENGTH_METRES) ** 2;
    for (let row = 0; row < weights.length; row++) weights[row] = 1 / (constant * weights[row]);
    return weights;
  };
}

/** Δ in dB: how far C/N0 lies below the template, at whichever receiver it lies further. 0 where it is unknown. */
export function cn0Deficits(templates: Cn0Templates): SignalColumn {
  return (track, signal) => {
    const deficits = new Float32Array(track.up.length);
    for (const receiver of ['base', 'rover'] as const) {
      const measured = measuredCn0(signal, receiver);
      if (!measured) continue;
      const expected = expectedCn0(templates, receiver, track, signal);
      for (let row = 0; row < deficits.length; row++) {
        if (expected[row] - measured[row] > deficits[row]) deficits[row] = expected[row] - measured[row];
      }
    }
    return deficits;
  };
}
