import type { Experiment } from './experiment';
import { monthExperiment } from './month';
import { multiSystemExperiment } from './multi-system';
import { sdFilterExperiment } from './sd-filter';
import { sdRecoveryExperiment } from './sd-recovery';
import { cvvfExperiment, cvwfExperiment } from './smoothers';
import { vibrationExperiment } from './vibration';

export type { Experiment, Figure } from './experiment';

/** In the order of the publication. */
export const EXPERIMENTS: readonly Experiment[] = [
  cvvfExperiment,
  cvwfExperiment,
  vibrationExperiment,
  monthExperiment,
  sdRecoveryExperiment,
  sdFilterExperiment,
  multiSystemExperiment,
];
