import type { Vector3 } from '@stillpoint/gnss';
import { median } from '@stillpoint/signal';
import { medianVector } from '../differencing/site';
import type { PhaseEpoch } from '../phase-epoch';
import { attachLooseArcs } from './attach';
import { fixIntegers } from './fix-integers';
import { FixedFit } from './fixed-fit';
import { solveFloat } from './float-solution';

/** Errors are correlated over minutes, so more epochs than this add cost and nothing else. */
const MOST_FLOAT_EPOCHS = 120;
const LEAST_SPLIT_EPOCHS = 8;
/** Variances over the nominal ones that are assumed however quiet the residuals are. */
const LEAST_NOISE = 0.7;
/** At this length the atmosphere adds as much as the nominal variance. */
const ATMOSPHERE_LENGTH_METRES = 5000;

/** At most so many of the items, evenly spread, with the last among them. */
export function thinned<Item>(items: Item[], most: number): Item[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, index) => (items.length - 1 - index) % stride === 0);
}

/** Resolves the ambiguities of any window of epochs, building on what earlier windows have tied. */
export class Resolver {
  private readonly fit = new FixedFit();
  private readonly leastNoise: number;

  constructor(baselineMetres: number) {
    this.leastNoise = LEAST_NOISE + (baselineMetres / ATMOSPHERE_LENGTH_METRES) ** 2;
  }

  resolve(epochs: PhaseEpoch[]): void {
    const solution = solveFloat(thinned(epochs, MOST_FLOAT_EPOCHS), this.leastNoise);
    if (solution) fixIntegers(solution);
    attachLooseArcs(epochs, this.fit, this.leastNoise / 2);

    const sawEveryArc = !solution?.unknowns.isCrowded && epochs.length <= 2 * MOST_FLOAT_EPOCHS + 2;
    if (sawEveryArc || epochs.length < LEAST_SPLIT_EPOCHS) return;
    for (const half of [epochs.slice(0, epochs.length >> 1), epochs.slice(epochs.length >> 1)]) {
      if (!this.holdsAll(half)) this.resolve(half);
    }
  }

  /** Makes the float ambiguities of the window's loose arcs agree with one another. */
  refreshFloats(epochs: PhaseEpoch[]): void {
    solveFloat(thinned(epochs, 2 * MOST_FLOAT_EPOCHS), this.leastNoise);
  }

  holdsAll(epochs: PhaseEpoch[]): boolean {
    return epochs.every((epoch) => {
      this.fit.fitEpoch(epoch);
      return this.fit.isHeld;
    });
  }

  /** The typical position and noise of the epochs that tied phases hold. Undefined where they hold none. */
  summarise(epochs: PhaseEpoch[]): { shiftEnu: Vector3; noise: number } | undefined {
    const { fit } = this;
    const positions: Vector3[] = [];
    const noises: number[] = [];
    for (const epoch of epochs) {
      fit.fitEpoch(epoch);
      if (!fit.isHeld) continue;
      positions.push([fit.position[0], fit.position[1], fit.position[2]]);
      if (fit.redundancy > 0) noises.push(fit.misfit() / fit.redundancy);
    }
    return positions.length > 0 ? { shiftEnu: medianVector(positions), noise: median(noises) || 0 } : undefined;
  }
}
