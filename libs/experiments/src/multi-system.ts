import { processBaseline } from '@stillpoint/baseline';
import { COMPARISON_MASKS_DEG, compareSystems, type SystemResult } from '@stillpoint/multipath';
import { mean } from '@stillpoint/signal';
import {
  BANDS,
  meanSatellitesInView,
  preset,
  type ScenarioInput,
  type SimulatedSystem,
  simulateDay,
} from '@stillpoint/simulator';
import {
  type Experiment,
  type ExperimentContext,
  type Figure,
  mapWithProgress,
  millimetreFigure,
  percentFigure,
} from './experiment';

/** One hour's geometry decides much of its result, so the study takes hours from all round the GPS orbit's day. */
const START_HOURS = [0, 4, 8, 12, 16, 20];
const VISIBILITY_MASK_DEG = 15;

/** With the published mean count of satellites, and the gain in percent at each mask. */
const SCENARIOS: { name: string; systems: SimulatedSystem[]; inView: number; gains: Record<number, number> }[] = [
  { name: 'GPS', systems: ['G'], inView: 8, gains: { 15: 22, 30: 19 } },
  { name: 'GPS + GLONASS', systems: ['G', 'R'], inView: 14, gains: { 15: 46, 30: 57 } },
  { name: 'GPS + Galileo', systems: ['G', 'E'], inView: 16, gains: { 15: 49, 30: 67 } },
  { name: 'all three systems', systems: ['G', 'R', 'E'], inView: 23, gains: { 15: 56, 30: 70 } },
];

const REFERENCE = { name: 'GPS L1', carriers: ['G1'] };
const CHOICES = [
  REFERENCE,
  ...SCENARIOS.map(({ name, systems }) => ({
    name,
    carriers: BANDS.filter((band) => systems.some((system) => system === band[0])),
  })),
];

function compareHour(hour: number, changes: ScenarioInput): SystemResult[] {
  const scenario = preset('multi-system', { ...changes, startSeconds: 3600 * hour });
  const { base, rover, navigation, truth } = simulateDay(scenario, 0);
  const { table } = processBaseline(
    { day: truth.day, base: [base], rover: [rover], navigation },
    { systems: scenario.systems, elevationMaskDeg: Math.min(...COMPARISON_MASKS_DEG) },
  );
  return compareSystems(table, COMPARISON_MASKS_DEG, CHOICES);
}

function maskFigures(results: SystemResult[], maskDeg: number): Figure[] {
  const meanOf = (name: string, field: 'rms3d' | 'coverage' | 'improvement'): number[] => [
    mean(
      results.flatMap((result) => (result.maskDeg === maskDeg && result.name === name ? (result[field] ?? []) : [])),
    ),
  ];
  return [
    millimetreFigure(`${maskDeg}°: 3D RMS of GPS L1`, meanOf(REFERENCE.name, 'rms3d')),
    percentFigure(`${maskDeg}°: epochs with five GPS satellites`, meanOf(REFERENCE.name, 'coverage')),
    ...SCENARIOS.map(({ name, gains }) =>
      percentFigure(`${maskDeg}°: gain of ${name}, all carriers`, meanOf(name, 'improvement'), String(gains[maskDeg])),
    ),
  ];
}

const visibilityFigures = (): Figure[] =>
  SCENARIOS.map(({ name, systems, inView }) => ({
    name: `Satellites above ${VISIBILITY_MASK_DEG}°, global mean: ${name}`,
    unit: '',
    published: String(inView),
    ours: [meanSatellitesInView(systems, VISIBILITY_MASK_DEG)],
    digits: 1,
  }));

export function studyFigures(changes: ScenarioInput, context: ExperimentContext): Figure[] {
  const results = mapWithProgress(START_HOURS, context, (hour) => compareHour(hour, changes)).flat();
  return [...visibilityFigures(), ...COMPARISON_MASKS_DEG.flatMap((maskDeg) => maskFigures(results, maskDeg))];
}

export const multiSystemExperiment: Experiment = {
  name: 'multi-system',
  title: 'GPS, GLONASS and Galileo together',
  setup:
    'A simulated 84 m baseline at 1 Hz, with 0.05 cycles of noise and coloured multipath on 8 satellites. ' +
    `Gains are over GPS L1; the mean of ${START_HOURS.length} one-hour sessions.`,
  run: (context) => studyFigures({ seed: context.seed }, context),
};
