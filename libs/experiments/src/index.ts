import type { Experiment } from './experiment';
import { monthExperiment } from './month';
import { multiSystemExperiment } from './multi-system';
import { cvvfExperiment, cvwfExperiment } from './smoothers';
import { vibrationExperiment } from './vibration';

export type { Experiment, Figure } from './experiment';

/** In the order of the publication. */
export const EXPERIMENTS: readonly Experiment[] = [
  cvvfExperiment,
  cvwfExperiment,
  vibrationExperiment,
  monthExperiment,
  multiSystemExperiment,
];
