import type { PositionSeries } from '@stillpoint/gnss';
import { bestFromPositions, bestUncorrected, type PositionModel } from '@stillpoint/multipath';
import { load, loadAll, type Ref, type Step } from '../engine/step';
import { methodOutput } from './method-output';

interface BestOfSeriesInput {
  raw: Ref<PositionSeries>;
  sigmaDelta?: Ref<PositionSeries>;
  /** The model days' position models, and the series of the latest of them. */
  stack?: { models: Ref<PositionModel>[]; latest: Ref<PositionSeries> };
}

/** `best` for a day that has no site model: the first day, or one with only positions. */
export const bestOfSeriesStep: Step<BestOfSeriesInput> = {
  name: 'best-of-series',
  version: 1,
  async run({ stack, sigmaDelta, ...input }, store) {
    const raw = await load(store, input.raw);
    const { series, findings } = stack
      ? bestFromPositions(raw, await loadAll(store, stack.models), await load(store, stack.latest))
      : bestUncorrected(raw, sigmaDelta === undefined ? undefined : await load(store, sigmaDelta));
    return methodOutput('best', series, raw, findings);
  },
};
