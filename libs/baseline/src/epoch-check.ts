import { troposphereMapping } from '@stillpoint/gnss';
import { FixedFit } from './ambiguities/fixed-fit';
import type { Reference } from './differencing/site';
import type { WorkingEpoch } from './phase-epoch';
import { PhaseState } from './residual-table';

/** A phase this far from what the others say has lost its integer. Multipath reaches a quarter of a cycle. */
const MOST_ERROR_CYCLES = 0.4;
const OUTLIER_SIGMAS = 4;
/** An epoch whose residuals are this many times their usual size is not trusted. */
const MOST_MISFIT_SIGMAS = 4;
const MOST_REJECTED_SHARE = 0.25;
const MOST_CARRIERS = 32;

/** The last word on each epoch: whether it is fixed, which phases are, and their residuals. */
export class EpochCheck {
  /** The rows whose integers the last epoch contradicted. */
  readonly rejectedRows: number[] = [];
  /** Whether the last epoch had enough integers, and they disagreed. */
  isContradicted = false;

  private readonly fit = new FixedFit();
  private readonly clockSums = new Float64Array(MOST_CARRIERS);
  private readonly clockCounts = new Float64Array(MOST_CARRIERS);

  /**
   * Turns the epoch's phases into residuals against the reference, sets their states, and returns whether it is fixed.
   * @param noise the usual variance of a phase, over the nominal
   */
  finish(epoch: WorkingEpoch, reference: Reference, noise: number): boolean {
    const { fit } = this;
    if (this.rejectedRows.length > 0) this.rejectedRows.length = 0;
    fit.fitEpoch(epoch);
    this.isContradicted = fit.isHeld && !this.rejectOutliers(epoch, Math.max(noise, 1));
    const isFixed = fit.isHeld && !this.isContradicted;
    for (let row = 0; row < epoch.count; row++) {
      const { root, channel } = epoch.arcs[row];
      if (isFixed && fit.weight[row] > 0 && fit.hostPhases[channel.carrier.index] > 1) {
        epoch.state[row] = PhaseState.fixed;
      } else epoch.state[row] = root.isEstimated ? PhaseState.float : PhaseState.unusable;
    }
    this.formResiduals(epoch, reference, isFixed ? PhaseState.fixed : PhaseState.float);
    return isFixed;
  }

  /** Returns whether the phases that remain agree. */
  private rejectOutliers(epoch: WorkingEpoch, noise: number): boolean {
    const { fit, rejectedRows } = this;
    for (;;) {
      const misfit = fit.misfit();
      // No single score can exceed the misfit.
      if (misfit < OUTLIER_SIGMAS ** 2 * noise) return true;
      const worst = this.worstRow(epoch, noise);
      if (worst < 0) return misfit < MOST_MISFIT_SIGMAS ** 2 * noise * fit.redundancy;
      if (fit.redundancy < 3 || rejectedRows.length + 1 > MOST_REJECTED_SHARE * epoch.count) return false;
      rejectedRows.push(worst);
      fit.weight[worst] = 0;
      fit.solve();
    }
  }

  /** Among the phases that are too far off for multipath; −1 for none. */
  private worstRow(epoch: WorkingEpoch, noise: number): number {
    const { fit } = this;
    let worst = -1;
    let worstScore = OUTLIER_SIGMAS ** 2 * noise;
    for (let row = 0; row < epoch.count; row++) {
      if (fit.weight[row] === 0) continue;
      const score = fit.outlierScore(row);
      if (score <= worstScore) continue;
      worst = row;
      worstScore = score;
    }
    if (worst < 0) return -1;
    const errorMetres = Math.abs(fit.residual(worst)) / fit.visibleShare(worst);
    return errorMetres > MOST_ERROR_CYCLES * epoch.arcs[worst].channel.wavelengthMetres ? worst : -1;
  }

  /** Each carrier's clock is taken as the mean of its phases in the given state. */
  private formResiduals(epoch: WorkingEpoch, reference: Reference, clockState: number): void {
    const { clockSums, clockCounts } = this;
    const { arcs, count, phaseMetres, state, east, north, up } = epoch;
    const { shiftEnu, zenithDelayChangeMetres } = reference;
    for (let row = 0; row < count; row++) {
      const carrier = arcs[row].channel.carrier.index;
      clockSums[carrier] = clockCounts[carrier] = 0;
    }
    for (let row = 0; row < count; row++) {
      const nearer = east[row] * shiftEnu[0] + north[row] * shiftEnu[1] + up[row] * shiftEnu[2];
      phaseMetres[row] += nearer - zenithDelayChangeMetres * troposphereMapping(up[row]) - arcs[row].ambiguityMetres;
      if (state[row] !== clockState) continue;
      const carrier = arcs[row].channel.carrier.index;
      clockSums[carrier] += phaseMetres[row];
      clockCounts[carrier]++;
    }
    for (let row = 0; row < count; row++) {
      const carrier = arcs[row].channel.carrier.index;
      if (state[row] === PhaseState.unusable) phaseMetres[row] = NaN;
      else if (clockCounts[carrier] > 0) phaseMetres[row] -= clockSums[carrier] / clockCounts[carrier];
    }
  }
}
