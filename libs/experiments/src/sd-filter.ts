import { applySdFilter, buildModelDay, buildSiteModel, improvementOver } from '@stillpoint/multipath';
import type { Scenario } from '@stillpoint/simulator';
import { type Experiment, type ExperimentContext, type Figure, mapWithProgress, percentFigure } from './experiment';
import { modelOf, ROOF_SETUP, roofScenario, solveWithSigmaDelta, stack } from './roof';
import { type SolvedDay, solveDay } from './solved-day';

const SIGMA_DELTA_ALPHA = 2;

interface Case {
  ageDays: number;
  lacksSatellite?: boolean;
}

const CASES: Case[] = [{ ageDays: 1 }, { ageDays: 1, lacksSatellite: true }, { ageDays: 5 }, { ageDays: 10 }];

const longestInView = ({ table }: SolvedDay): string =>
  table.tracks.reduce((longest, track) => (track.epochIndex.length > longest.epochIndex.length ? track : longest))
    .satellite;

export function filteringFigures(scenario: Scenario, context: ExperimentContext): Figure[] {
  const first = solveDay(scenario, 0);
  const modelDay = buildModelDay(first.table, SIGMA_DELTA_ALPHA);
  if ('unfit' in modelDay) throw new Error(modelDay.unfit);
  const siteModel = buildSiteModel([modelDay], SIGMA_DELTA_ALPHA);
  const models = { raw: modelOf(first.series), weighted: modelOf(solveWithSigmaDelta(first)) };

  return mapWithProgress(CASES, context, ({ ageDays, lacksSatellite }) => {
    const outages = lacksSatellite ? [{ satellite: longestInView(first), day: ageDays }] : [];
    const day = solveDay({ ...scenario, outages }, ageDays);
    const { series } = applySdFilter(day.table, siteModel);
    const gainOver = (other: SolvedDay['series']): number[] => [improvementOver(other, series).improvement];
    const name = `Age ${ageDays} d${lacksSatellite ? ', a satellite missing' : ''}: 3D gain over`;
    return [
      percentFigure(`${name} raw`, gainOver(day.series), '50–80'),
      percentFigure(`${name} stacking`, gainOver(stack(day.series, models.raw).series), '20–60'),
      percentFigure(`${name} SIGMA-Δ stacking`, gainOver(stack(solveWithSigmaDelta(day), models.weighted).series)),
    ];
  }).flat();
}

export const sdFilterExperiment: Experiment = {
  name: 'sd-filter',
  title: 'Each satellite corrected by its own earlier residuals',
  setup: `${ROOF_SETUP}, with the first day as the model.`,
  run: (context) => filteringFigures(roofScenario({ seed: context.seed }), context),
};
