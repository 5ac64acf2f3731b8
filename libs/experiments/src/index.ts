import type { Experiment } from './experiment';
import { multiSystemExperiment } from './multi-system';
import { cvvfExperiment, cvwfExperiment } from './smoothers';

export type { Experiment, Figure } from './experiment';

/** In the order of the publication. */
export const EXPERIMENTS: readonly Experiment[] = [cvvfExperiment, cvwfExperiment, multiSystemExperiment];
