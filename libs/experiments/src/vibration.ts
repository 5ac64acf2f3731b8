import { analyseVibration, detectVibration, VIBRATION_FILTERS, type VibrationFilter } from '@stillpoint/multipath';
import type { Band } from '@stillpoint/signal';
import { preset, type PresetName } from '@stillpoint/simulator';
import { type Experiment, type Figure, mapWithProgress, millimetreFigure, percentFigure } from './experiment';
import { errorAgainst, gainsOf, listOf, meanByPlace, solveDay } from './solved-day';

interface Case {
  name: string;
  scenario: PresetName;
  /** Given only where no one frequency could be found from the spectrum. */
  band?: Band;
  /** The table's true motion. */
  circle?: { hz: string; millimetres: string };
}

const CASES: Case[] = [
  { name: '2 mm circle', scenario: 'vibration-small', circle: { hz: '0.075', millimetres: '2' } },
  { name: '20 mm circle', scenario: 'vibration-large', circle: { hz: '0.5', millimetres: '20' } },
  { name: '0–18 mm sweep', scenario: 'vibration-sweep', band: { lowHz: 0.025, highHz: 0.5 } },
];

const PUBLISHED_GAINS: Record<VibrationFilter, string> = {
  bandpass: '56/66/77',
  wavelet: '56/66/77',
  adaptive: '14–70',
};
const DETECTABLE_RMS_ERRORS = 3;

function runCase({ name, scenario: presetName, band, circle }: Case, seed: number) {
  const scenario = preset(presetName, { seed });
  const [still, moving] = [solveDay(scenario, 0), solveDay(scenario, 1)];
  const detection = detectVibration(moving.series, band);
  if ('skipped' in detection) throw new Error(detection.skipped);
  const { series, findings } = analyseVibration(moving, detection, [still]);
  const before = errorAgainst(moving.truth, moving.series);

  const figures: Figure[] = [millimetreFigure(`${name}: RMS error before`, listOf(before))];
  if (circle) {
    const ours = detection.tones.slice(0, 1).map((tone) => tone.frequencyHz);
    figures.push({ name: `${name}: frequency found`, unit: 'Hz', published: circle.hz, ours, digits: 4 });
  }
  const gains = VIBRATION_FILTERS.map((filter) => {
    const result = findings.filters[filter];
    const filtered = series[filter];
    if ('skipped' in result || !filtered) throw new Error(`The ${filter} filter gave no result for the ${name}.`);
    const after = errorAgainst(moving.truth, filtered);
    const label = `${name}, ${filter}`;
    if (circle) {
      const amplitudes = result.tones.slice(0, 1).flatMap(({ amplitude }) => [amplitude.east, amplitude.north]);
      figures.push(millimetreFigure(`${label}: amplitude east/north`, amplitudes, circle.millimetres));
    }
    const detectable = listOf(after).map((error) => DETECTABLE_RMS_ERRORS * error);
    figures.push(
      percentFigure(`${label}: gain`, gainsOf(after, before)),
      millimetreFigure(`${label}: least detectable`, detectable, filter === 'adaptive' ? undefined : '0.9–6'),
    );
    return gainsOf(after, before);
  });
  return { figures, gains };
}

export const vibrationExperiment: Experiment = {
  name: 'vibration',
  title: 'Three vibration filters on three motions',
  setup:
    'A simulated motion table among reflectors: 10 minutes of GPS at 10 Hz, and a still day before it. ' +
    "The filters act on each satellite's residuals; errors are against the true motion.",
  run(context) {
    const results = mapWithProgress(CASES, context, (each) => runCase(each, context.seed));
    const means = VIBRATION_FILTERS.map((filter, index) =>
      percentFigure(
        `Mean of the three, ${filter}: gain`,
        meanByPlace(results.map(({ gains }) => gains[index])),
        PUBLISHED_GAINS[filter],
      ),
    );
    return [...results.flatMap(({ figures }) => figures), ...means];
  },
};
