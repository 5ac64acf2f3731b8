import {
  elevationWeights,
  estimateCn0Templates,
  type ResidualTable,
  sigmaDeltaWeights,
  solveEpochs,
} from '@stillpoint/baseline';
import { InputError, type PositionSeries } from '@stillpoint/gnss';
import { load, type Ref, type Step } from '../engine/step';
import { cn0ScatterOf } from '../figures/cn0-scatter';
import type { RunOptions } from '../options';
import { methodOutput, rawOutput } from './method-output';

export const rawStep: Step<{ table: Ref<ResidualTable> }> = {
  name: 'raw',
  version: 1,
  async run(input, store) {
    const raw = solveEpochs(await load(store, input.table), { weights: elevationWeights });
    if (raw.seconds.length === 0) throw new InputError('No epoch has enough satellites in common for a position.');
    return rawOutput(raw);
  },
};

export type Weighting = Pick<RunOptions, 'alpha' | 'cn0Templates'>;

export const sigmaDeltaStep: Step<{ table: Ref<ResidualTable>; raw: Ref<PositionSeries> } & Weighting> = {
  name: 'sigma-delta',
  version: 1,
  async run(input, store) {
    const table = await load(store, input.table);
    const cn0Templates = estimateCn0Templates(table, input.cn0Templates);
    if (!cn0Templates) return { skipped: 'The observations have no C/N0 in dB-Hz.' };
    const series = solveEpochs(table, { weights: sigmaDeltaWeights(cn0Templates, input.alpha) });
    const raw = await load(store, input.raw);
    const coverage = Math.min(1, series.seconds.length / raw.seconds.length);
    return {
      ...methodOutput('sigma-delta', series, raw, { coverage }),
      figures: { cn0Templates, cn0Scatter: cn0ScatterOf(table) },
    };
  },
};
