import { cvvf, cvwf, difference, formatLevels, mean, Random, rms } from '@stillpoint/signal';
import { type Experiment, type Figure, mapWithProgress } from './experiment';

const sine = (seconds: number, periodSeconds: number): number => Math.sin((2 * Math.PI * seconds) / periodSeconds);
const evenTimes = (count: number, intervalSeconds: number): Float64Array =>
  new Float64Array(count).map((_, i) => i * intervalSeconds);

function noisyCopies(truth: Float64Array, sigma: number, count: number, seed: number): Float64Array[] {
  return Array.from({ length: count }, (_, copy) => {
    const random = new Random(seed, copy);
    return truth.map((value) => value + sigma * random.normal());
  });
}

const meanError = (results: { smoothed: Float64Array }[], truth: Float64Array): number =>
  mean(results.map(({ smoothed }) => rms(difference(smoothed, truth))));

const CVVF_COPIES = 10;
/** Noise σ, and the published RMS error. */
const CVVF_PUBLISHED = [
  [0.2, '0.034'],
  [0.6, '0.082'],
  [1.0, '0.134'],
  [1.4, '0.154'],
  [2.0, '0.220'],
  [2.4, '0.245'],
  [3.0, '0.306'],
  [3.5, '0.448'],
] as const;
const CVVF_SETUPS = [
  { label: '20,000 samples', count: 20_000, holdOut: 'samples' },
  { label: '2,000 samples', count: 2000, holdOut: 'samples' },
  { label: '2,000 samples, random draws', count: 2000, holdOut: 'draws' },
] as const;

function cvvfErrors({ label, count, holdOut }: (typeof CVVF_SETUPS)[number], seed: number): Figure[] {
  const time = evenTimes(count, 4000 / count);
  const truth = time.map((t) => 2 * sine(t, 1200) * sine(t, 300) + 0.5 * sine(t, 150) + 0.5 * sine(t, 40));
  return CVVF_PUBLISHED.map(([sigma, published]) => {
    const results = noisyCopies(truth, sigma, CVVF_COPIES, seed).map((values) => cvvf(time, values, { holdOut, seed }));
    const name = `RMS error, ${label}, σ = ${sigma.toFixed(1)}`;
    return { name, unit: 'cm', published, ours: [meanError(results, truth)], digits: 3 };
  });
}

/** Whatever the period of a second tone, what the filter removes should be the unit noise alone. */
function cvvfSeparation(seed: number): Figure {
  const time = evenTimes(2000, 2);
  const removed = Array.from({ length: 23 }, (_, step) => {
    const truth = time.map((t) => 2 * sine(t, 1200) + 0.5 * sine(t, 1150 - 50 * step));
    const [values] = noisyCopies(truth, 1, 1, seed + step);
    return rms(difference(values, cvvf(time, values).smoothed));
  });
  const ours = [Math.min(...removed), Math.max(...removed)];
  return {
    name: 'RMS removed, second tone of 50–1,150 s: least/most',
    unit: 'cm',
    published: 'near 1.0',
    ours,
    digits: 2,
  };
}

export const cvvfExperiment: Experiment = {
  name: 'cvvf',
  title: 'Cross-validated Vondrak filter',
  setup: `The published simulated signal over 4,000 s with white noise; the mean of ${CVVF_COPIES} noise draws.`,
  run: (context) => [
    ...mapWithProgress(CVVF_SETUPS, context, (setup) => cvvfErrors(setup, context.seed)).flat(),
    cvvfSeparation(context.seed),
  ],
};

const CVWF_COPIES = 40;
/** Noise σ, and the published RMS error and levels. */
const CVWF_PUBLISHED = [
  [0.4, '0.100', 'd5–a8'],
  [1.0, '0.262', 'd5–a8'],
  [1.4, '0.364', 'd5–a8'],
  [1.8, '0.476', 'd7–a8'],
  [2.4, '0.520', 'd8–a8'],
  [3.0, '0.535', 'd8–a8'],
] as const;

export const cvwfExperiment: Experiment = {
  name: 'cvwf',
  title: 'Cross-validated wavelet filter',
  setup: `The published simulated signal, 4,000 samples at 1 s with white noise, 8 levels; ${CVWF_COPIES} noise draws.`,
  run(context) {
    const time = evenTimes(4000, 1);
    const truth = time.map((t) => sine(t, 2400) + sine(t, 300) + 0.6 * sine(t, 60));
    return mapWithProgress(CVWF_PUBLISHED, context, ([sigma, published, levels]): Figure[] => {
      const results = noisyCopies(truth, sigma, CVWF_COPIES, context.seed).map((values) =>
        cvwf(time, values, { depth: 8 }),
      );
      const agreeing = results.filter((result) => formatLevels(result.levels) === levels).length;
      const noise = `σ = ${sigma.toFixed(1)}`;
      return [
        { name: `RMS error, ${noise}`, unit: 'cm', published, ours: [meanError(results, truth)], digits: 3 },
        {
          name: `Draws that keep the published ${levels}, ${noise}`,
          unit: '%',
          ours: [(100 * agreeing) / CVWF_COPIES],
          digits: 0,
        },
      ];
    }).flat();
  },
};
