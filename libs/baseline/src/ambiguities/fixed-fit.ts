import type { Arc } from '../arcs/arc';
import { MOST_CARRIERS } from '../channel';
import { EpochFit } from '../epoch-fit';
import { phaseVariance } from '../noise';
import { MOST_PHASES, type PhaseEpoch } from '../phase-epoch';

/** The 3D standard deviation, at nominal noise, beyond which right integers no longer mean a position to centimetres. */
const MOST_SIGMA_METRES = 0.06;

/** An epoch's position from its tied phases alone. Every row is in the fit; only each carrier's main bundle has weight. */
export class FixedFit extends EpochFit {
  /** By carrier: the root of the bundle with the most phases at this epoch, and their number. */
  readonly hosts = new Array<Arc | undefined>(MOST_CARRIERS).fill(undefined);
  readonly hostPhases = new Uint8Array(MOST_CARRIERS);
  private readonly roots = new Array<Arc | undefined>(MOST_PHASES).fill(undefined);

  fitEpoch(epoch: PhaseEpoch): void {
    this.chooseHosts(epoch);
    this.clear();
    for (let row = 0; row < epoch.count; row++) {
      const arc = epoch.arcs[row];
      const carrier = arc.channel.carrier.index;
      const weight = this.roots[row] === this.hosts[carrier] ? 1 / phaseVariance(epoch.up[row]) : 0;
      const metres = epoch.phaseMetres[row] - arc.ambiguityMetres;
      this.add(epoch.east[row], epoch.north[row], epoch.up[row], metres, weight, carrier);
    }
    this.solve();
  }

  /** Whether the tied phases hold the position. */
  get isHeld(): boolean {
    return this.positionVariance < MOST_SIGMA_METRES ** 2;
  }

  private chooseHosts({ arcs, count }: PhaseEpoch): void {
    const { hosts, hostPhases, roots } = this;
    for (let row = 0; row < count; row++) {
      const carrier = arcs[row].channel.carrier.index;
      roots[row] = arcs[row].root;
      hosts[carrier] = undefined;
      hostPhases[carrier] = 0;
    }
    for (let row = 0; row < count; row++) {
      const root = roots[row];
      const carrier = arcs[row].channel.carrier.index;
      if (root === hosts[carrier] || !root || root.isHalfCycle) continue;
      let members = 1;
      if (root.size > 1) for (let later = row + 1; later < count; later++) if (roots[later] === root) members++;
      if (members <= hostPhases[carrier]) continue;
      hosts[carrier] = root;
      hostPhases[carrier] = members;
    }
  }
}
