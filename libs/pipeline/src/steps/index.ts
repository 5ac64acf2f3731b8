import type { Step } from '../engine/step';
import { ingestStep } from '../ingest/ingest-step';
import { baselineStep } from './baseline';
import { bestOfSeriesStep } from './best-of-series';
import { compareStep } from './compare';
import { displacementStep } from './displacement';
import { importPositionsStep, importResidualsStep } from './import';
import { artaStep, positionModelStep, stackingStep } from './position-methods';
import { reportStep } from './report';
import { bestStep, modelDayStep, sdFilterStep, siteModelStep, skyMapStep } from './satellite-methods';
import { rawStep, sigmaDeltaStep } from './solve';
import { systemComparisonStep } from './system-comparison';
import { vibrationStep } from './vibration';

/** Every step that a task can name. */
export const STEPS: readonly Step<unknown, unknown>[] = [
  ingestStep,
  baselineStep,
  importPositionsStep,
  importResidualsStep,
  rawStep,
  sigmaDeltaStep,
  positionModelStep,
  stackingStep,
  artaStep,
  modelDayStep,
  siteModelStep,
  sdFilterStep,
  skyMapStep,
  bestStep,
  bestOfSeriesStep,
  displacementStep,
  vibrationStep,
  systemComparisonStep,
  compareStep,
  reportStep,
];
