import type { ResidualTable } from '@stillpoint/baseline';
import { mapComponents } from '@stillpoint/gnss';
import { holdAt, matchEpochs, withoutClocks } from '@stillpoint/multipath';
import { mean, rms } from '@stillpoint/signal';
import type { Scenario } from '@stillpoint/simulator';
import { type Experiment, type Figure, mapWithProgress, millimetreFigure } from './experiment';
import { required, ROOF_SETUP, roofScenario } from './roof';
import { type SolvedDay, solveDay } from './solved-day';

const BAND = '1';

/** The day's table with the simulated multipath in place of each residual that `recovered` has. */
function simulatedResiduals({ truth, multipath }: SolvedDay, recovered: ResidualTable): ResidualTable {
  const truthEpochs = matchEpochs(recovered.seconds, truth.seconds);
  const tracks = recovered.tracks.map((track) => ({
    ...track,
    signals: track.signals.map((signal) => {
      const isSame = (other: (typeof multipath)[number]): boolean =>
        other.satellite === track.satellite && other.band === signal.band;
      const { epochIndex, metres } = required(multipath.find(isSame), 'true multipath');
      const byEpoch = new Float32Array(truth.seconds.length).fill(NaN);
      epochIndex.forEach((epoch, row) => (byEpoch[epoch] = metres[row]));
      const residualMetres = signal.residualMetres.map((value, row) =>
        Number.isNaN(value) ? NaN : byEpoch[truthEpochs[track.epochIndex[row]]],
      );
      return { ...signal, residualMetres };
    }),
  }));
  return { ...recovered, tracks };
}

const residualsOf = ({ tracks }: ResidualTable): number[] =>
  tracks.flatMap(({ signals }) =>
    signals.flatMap(({ band, residualMetres }) => (band === BAND ? [...residualMetres] : [])),
  );

function rmsBetween(first: ResidualTable, second: ResidualTable): number {
  const others = residualsOf(second);
  return rms(residualsOf(first).map((value, index) => value - others[index]));
}

export function recoveryFigures(scenario: Scenario): Figure[] {
  const day = solveDay(scenario, 0, { keepMultipath: true });
  const { table, series } = day;
  const position = mapComponents((component, axis) =>
    new Float64Array(table.seconds.length).fill(mean(series[component]) - table.referenceEnu[axis]),
  );
  const recovered = withoutClocks(holdAt(table, position));
  const simulated = simulatedResiduals(day, recovered);
  return [
    millimetreFigure('RMS of the simulated L1 multipath', [rms(residualsOf(simulated))]),
    millimetreFigure('RMS of recovered less simulated', [rmsBetween(recovered, simulated)], 'about 3'),
    millimetreFigure('  from the zero-mean condition alone', [rmsBetween(withoutClocks(simulated), simulated)]),
  ];
}

export const sdRecoveryExperiment: Experiment = {
  name: 'sd-recovery',
  title: "Each satellite's own residual, recovered from differences",
  setup: `${ROOF_SETUP}, 1.5 km from its base. The rover is held at its mean solved position.`,
  run: (context) =>
    mapWithProgress(
      [roofScenario({ seed: context.seed, baselineEnu: [1200, 900, 10] })],
      context,
      recoveryFigures,
    ).flat(),
};
