export { type Cn0Template, type Cn0Templates, estimateCn0Templates } from './cn0-templates';
export type * from './options';
export type * from './report';
export * from './residual-table';
export { selectEpochs, selectRows, thinTable } from './select';
export * from './solve-epochs';
export { cn0Deficits, elevationWeights, sigmaDeltaWeights } from './weights';
