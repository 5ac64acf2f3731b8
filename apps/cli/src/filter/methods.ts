import {
  adaptiveFilter,
  type Band,
  bandPassEpsilons,
  cvvf,
  cvwf,
  defaultMaxGapSeconds,
  epsilonForPeriod,
  formatLevels,
  halfAmplitudePeriodSeconds,
  levelCentreHz,
  mean,
  samplingInterval,
  vondrak,
  vondrakBandPass,
  waveletFilter,
} from '@stillpoint/signal';
import type { FilterFlags, FilterMethod } from './flags';

export interface FilterInput {
  /** Ascending. */
  seconds: Float64Array;
  /** NaN where a cell is empty. */
  values: Float64Array;
  weights?: Float64Array;
  /** Chooses the band on first use. */
  band: () => Band;
  /** For the adaptive filter, at the same times as the values. */
  reference?: Float64Array;
}

type Method = (input: FilterInput, flags: FilterFlags) => { values: Float64Array; parameters: string };

export const brief = (value: number): string => String(Number(value.toPrecision(4)));

const describeEpsilon = (epsilon: number, periodSeconds = halfAmplitudePeriodSeconds(epsilon)): string =>
  `epsilon ${epsilon.toExponential(3)}, half-amplitude period ${brief(periodSeconds)} s`;

/** The mean is the position that the user wants to see, so a filter that has no gain at 0 Hz gets it back. */
function aboutMeanOf(values: Float64Array, vibration: Float64Array): Float64Array {
  const level = mean(values) - mean(vibration.filter((_, row) => !Number.isNaN(values[row])));
  return vibration.map((value) => value + level);
}

const crossValidatedVondrak: Method = ({ seconds, values, weights }, { holdOut, block, seed, maxGap }) => {
  const result = cvvf(seconds, values, { weights, holdOut, seed, blockSeconds: block, maxGapSeconds: maxGap });
  return {
    values: result.smoothed,
    parameters: `${describeEpsilon(result.epsilon, result.periodSeconds)}, by cross-validation`,
  };
};

export const METHODS: Record<FilterMethod, Method> = {
  cvvf: crossValidatedVondrak,

  vondrak(input, flags) {
    const { seconds, values, weights } = input;
    // The response depends on ε times the weights.
    const meanWeight = weights ? mean(weights.filter((weight, row) => weight > 0 && !Number.isNaN(values[row]))) : 1;
    const epsilon = flags.period === undefined ? flags.epsilon : epsilonForPeriod(flags.period) / meanWeight;
    if (epsilon === undefined) return crossValidatedVondrak(input, flags);
    return {
      values: vondrak(seconds, values, epsilon, weights, flags.maxGap ?? defaultMaxGapSeconds(seconds)),
      parameters: describeEpsilon(epsilon, halfAmplitudePeriodSeconds(epsilon * meanWeight)),
    };
  },

  cvwf({ seconds, values }, { depth, maxGap }) {
    const { smoothed, levels, periodSeconds } = cvwf(seconds, values, { depth, maxGapSeconds: maxGap });
    return {
      values: levels.coarsest > levels.depth ? smoothed : aboutMeanOf(values, smoothed),
      parameters: `levels ${formatLevels(levels)}, half-amplitude period ${brief(periodSeconds)} s, by cross-validation`,
    };
  },

  bandpass({ seconds, values, band }, { width, maxGap }) {
    const { light, heavy } = bandPassEpsilons(band(), width);
    const vibration = vondrakBandPass(seconds, values, band(), { widthDecades: width, maxGapSeconds: maxGap });
    return {
      values: aboutMeanOf(values, vibration),
      parameters: `the smooth with ${describeEpsilon(light)}, less that with ${describeEpsilon(heavy)}`,
    };
  },

  wavelet({ seconds, values, band }, flags) {
    const { filtered, levels } = waveletFilter(seconds, values, flags.levels ?? band(), {
      maxGapSeconds: flags.maxGap,
    });
    const centresHz = [...new Set([levels.coarsest, levels.finest])].map((level) =>
      brief(levelCentreHz(level, samplingInterval(seconds))),
    );
    return {
      values: aboutMeanOf(values, filtered),
      parameters: `levels ${formatLevels(levels)}, centred on ${centresHz.join('–')} Hz`,
    };
  },

  adaptive({ seconds, values, band, reference = values.map(() => NaN) }, flags) {
    const options = { taps: flags.taps, forgetting: flags.forgetting, maxGapSeconds: flags.maxGap };
    const result = adaptiveFilter(seconds, values, reference, band(), options);
    const coveredShare = mean(result.covered.filter((_, row) => !Number.isNaN(values[row])));
    return {
      values: aboutMeanOf(values, result.filtered),
      parameters:
        `${result.taps} taps ${brief(result.tapSpacingSeconds)} s apart, forgetting ${result.forgetting}, ` +
        `low-pass at ${brief(1 / result.periodSeconds)} Hz, reference for ${Math.floor(100 * coveredShare)} % of the rows`,
    };
  },
};
