import { FixedFit } from './ambiguities/fixed-fit';
import type { WorkingEpoch } from './phase-epoch';
import { PhaseState } from './residual-table';

/** A phase this far from what the others say has lost its integer. Multipath reaches a quarter of a cycle. */
const MOST_ERROR_CYCLES = 0.4;
const OUTLIER_SIGMAS = 4;
/** An epoch whose residuals are this many times their usual size is not trusted. */
const MOST_MISFIT_SIGMAS = 4;
const MOST_REJECTED_SHARE = 0.25;

/** The last word on each epoch: whether it is fixed, and which of its phases are. */
export class EpochCheck {
  /** The rows whose integers the last epoch contradicted. */
  readonly rejectedRows: number[] = [];
  /** Whether the last epoch had enough integers, and they disagreed. */
  isContradicted = false;

  private readonly fit = new FixedFit();

  /**
   * Sets the state of each phase, and returns whether the epoch is fixed.
   * @param noise the usual variance of a phase, over the nominal
   */
  judge(epoch: WorkingEpoch, noise: number): boolean {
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
}
