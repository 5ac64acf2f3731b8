import type { ResidualTable } from '@stillpoint/baseline';
import { compareSystems, COMPARISON_MASKS_DEG } from '@stillpoint/multipath';
import { load, type Ref, type Step } from '../engine/step';

/** Solves the day again with fewer systems and carriers. */
export const systemComparisonStep: Step<{ table: Ref<ResidualTable>; elevationMaskDeg: number }> = {
  name: 'system-comparison',
  version: 1,
  async run(input, store) {
    const table = await load(store, input.table);
    if (!table.fixed.includes(1))
      return { summary: { warnings: ['Systems cannot be compared without a fixed epoch.'] } };
    // The table holds nothing below the run's own mask.
    const masksDeg = new Set(COMPARISON_MASKS_DEG.map((maskDeg) => Math.max(maskDeg, input.elevationMaskDeg)));
    return { summary: { systemComparison: compareSystems(table, [...masksDeg]) } };
  },
};
