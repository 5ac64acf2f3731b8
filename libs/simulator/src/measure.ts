import { PhaseFlag, type SignalObservations } from '@stillpoint/gnss';
import type { Random } from '@stillpoint/signal';
import type { SiteErrors } from './multipath';
import type { Slip } from './pass-events';
import type { Scenario } from './scenario';
import type { SignalPath } from './signal-path';

const L1_WAVELENGTH_METRES = 0.190293672798365;
const NOISE_REFERENCE_DB_HZ = 45;
const CN0_NOISE_DB = 0.3;

export interface Carrier {
  wavelengthMetres: number;
  gainDb: number;
  /** The pass's whole cycles, and the receiver's own fraction. */
  offsetCycles: number;
}

export type Measurements = Required<Omit<SignalObservations, 'code'>>;

/** A geodetic antenna under an open sky: 40 dB-Hz at 10°, 50 at the zenith. */
const openSkyCn0DbHz = (sinElevation: number): number => 37 + sinElevation * (20 - 7 * sinElevation);

/** Fills the code, phase and C/N0 columns of one signal over one pass. */
export function measure(
  out: Measurements,
  path: SignalPath,
  errors: SiteErrors,
  { wavelengthMetres, gainDb, offsetCycles }: Carrier,
  noise: Scenario['noise'],
  random: Random,
): void {
  const dispersion = (wavelengthMetres / L1_WAVELENGTH_METRES) ** 2;
  const followsCn0 = noise.model === 'cn0';
  const phaseSigmaCycles = followsCn0 ? noise.phaseMetres / wavelengthMetres : noise.phaseCycles;
  for (let row = 0; row < path.rangeMetres.length; row++) {
    const cn0 = openSkyCn0DbHz(path.up[row]) + gainDb + errors.cn0Db[row];
    const noiseScale = followsCn0 ? Math.exp(((NOISE_REFERENCE_DB_HZ - cn0) * Math.LN10) / 20) : 1;
    const ionosphere = dispersion * path.ionosphereMetres[row];
    const code = path.rangeMetres[row] + ionosphere + errors.codeMetres[row];
    const phase = (path.rangeMetres[row] - ionosphere + errors.phaseMetres[row]) / wavelengthMetres;
    out.pseudorangeMetres[row] = code + noiseScale * noise.codeMetres * random.normal();
    out.phaseCycles[row] = phase + offsetCycles + noiseScale * phaseSigmaCycles * random.normal();
    out.cn0DbHz[row] = cn0 + CN0_NOISE_DB * random.normal();
  }
}

/** Returns the slips that fall between two of the rows. Earlier ones only change the ambiguity. */
export function applySlips(
  out: Measurements,
  campaignSeconds: Float64Array,
  slips: Slip[],
): (Slip & { row: number })[] {
  const seen = [];
  for (const slip of slips) {
    const row = campaignSeconds.findIndex((seconds) => seconds >= slip.atSeconds);
    if (row < 0) break;
    for (let later = row; later < campaignSeconds.length; later++) out.phaseCycles[later] += slip.cycles;
    if (row === 0) continue;
    if (slip.flagged) out.flags[row] |= PhaseFlag.slip;
    seen.push({ ...slip, row });
  }
  return seen;
}
