import type { Step } from '../engine/step';
import { ingestStep } from '../ingest/ingest-step';
import { baselineStep } from './baseline';
import { compareStep } from './compare';
import { importPositionsStep, importResidualsStep } from './import';
import { artaStep, positionModelStep, stackingStep } from './position-methods';
import { reportStep } from './report';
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
  vibrationStep,
  systemComparisonStep,
  compareStep,
  reportStep,
];
