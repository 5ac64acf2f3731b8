import type { ResidualTable } from '@stillpoint/baseline';
import { type Enu, formatDate, mapComponents, type PositionSeries } from '@stillpoint/gnss';
import { mean, standardDeviation, withoutTone } from '@stillpoint/signal';
import { pick, rootSumOfSquares, shareOf, trustedEpochs } from '../positions/score';
import { VIBRATION_FILTERS, type VibrationFilter } from './column-filters';
import { amplitudesAt, type Detection, spectraOf, type VibrationTone } from './detect';
import { matchEpochs } from './epoch-match';
import { filterPositions, type Motion } from './on-positions';
import { ClockFreeResiduals, filterResiduals } from './on-residuals';

export interface VibrationDay {
  series: PositionSeries;
  /** With it, the filters act on each satellite's residuals; without, on the positions. */
  table?: ResidualTable;
}

/** Lengths are metres. */
export interface FilterFindings {
  appliedTo: 'residuals' | 'positions';
  /** The share of the day's epochs that were filtered. The figures below are over those. */
  coverage: number;
  /** The day's dominant frequencies, with their amplitudes after this filter. */
  tones: VibrationTone[];
  /** Of the filtered series, vibration included. */
  rms: Enu;
  /** Of what is not vibration. */
  rmsError: Enu;
  /** The error is what this filter leaves of a still day, or of this day less its tones: whichever is smaller. */
  errorFrom: 'still day' | 'remainder';
  /** Three times the RMS error. */
  minimumDetectable: Enu;
}

export interface VibrationFindings extends Detection {
  /** The adaptive filter's reference. */
  stillDate: string | null;
  filters: Record<VibrationFilter, FilterFindings | { skipped: string }>;
}

export interface VibrationAnalysis {
  findings: VibrationFindings;
  /** The vibration about the day's mean position. An epoch that a filter could not treat is kept as it was. */
  series: Partial<Record<VibrationFilter, PositionSeries>>;
}

const DETECTABLE_RMS_ERRORS = 3;
const NO_STILL_DAY = 'It needs an earlier day without this vibration as its reference, and no model day is one.';
const NO_SHARED_SKY = 'The still day has no data from the time when the satellites stood in the same places.';
const TOO_SHORT = "No stretch without a gap lasts two periods of the band's lowest frequency.";

const isEmpty = (motion: Motion): boolean => motion.east.every(Number.isNaN);

function asSeries(motion: Motion, raw: PositionSeries): PositionSeries {
  const matches = matchEpochs(raw.seconds, motion.seconds);
  const corrected = raw.fixed.map((_, epoch) => Number(Number.isFinite(motion.east[matches[epoch]])));
  const filteredEpochs = trustedEpochs({ fixed: corrected });
  const columns = mapComponents((component) => {
    // The other epochs stay as they are, so the day's mean does too.
    const level = mean(pick(raw[component], filteredEpochs)) - mean(motion[component]);
    return raw[component].map((value, epoch) => (corrected[epoch] ? level + motion[component][matches[epoch]] : value));
  });
  return { ...raw, ...columns, corrected };
}

/** Either estimate can only overstate the error, by counting movement into it. */
function errorOf(series: PositionSeries, epochs: Int32Array, tones: VibrationTone[], ofStillDay?: Motion) {
  const seconds = pick(series.seconds, epochs);
  const remainder = mapComponents((component) => {
    const values = pick(series[component], epochs);
    const level = mean(values);
    const centred: Float64Array = values.map((value) => value - level);
    return standardDeviation(tones.reduce((rest, tone) => withoutTone(seconds, rest, tone.frequencyHz), centred));
  });
  const still = ofStillDay && mapComponents((component) => standardDeviation(ofStillDay[component]));
  return still && rootSumOfSquares(still) < rootSumOfSquares(remainder)
    ? ({ rmsError: still, errorFrom: 'still day' } as const)
    : ({ rmsError: remainder, errorFrom: 'remainder' } as const);
}

function measure(series: PositionSeries, { tones }: Detection, ofStillDay?: Motion): Omit<FilterFindings, 'appliedTo'> {
  const epochs = trustedEpochs({ fixed: series.corrected });
  const spectra = spectraOf(series, epochs);
  const error = errorOf(series, epochs, tones, ofStillDay);
  return {
    coverage: shareOf(series.corrected),
    tones: tones.map(({ frequencyHz }) => ({ frequencyHz, amplitude: amplitudesAt(spectra, frequencyHz) })),
    rms: mapComponents((component) => standardDeviation(pick(series[component], epochs))),
    ...error,
    minimumDetectable: mapComponents((component) => DETECTABLE_RMS_ERRORS * error.rmsError[component]),
  };
}

function residualsOf(day: VibrationDay | undefined): ClockFreeResiduals | undefined {
  return day?.table?.fixed.includes(1) ? new ClockFreeResiduals(day.table, day.series) : undefined;
}

/**
 * Runs the three filters side by side.
 * @param stillDays earlier days that pass `isStill`, the latest first. The second serves only to measure the adaptive
 * filter's error on the first.
 */
export function analyseVibration(
  day: VibrationDay,
  detection: Detection,
  stillDays: readonly VibrationDay[] = [],
): VibrationAnalysis {
  const { band } = detection;
  const [still, earlierStill] = [stillDays.at(0), stillDays.at(1)];
  const residuals = residualsOf(day);
  const series: VibrationAnalysis['series'] = {};

  const run = (filter: VibrationFilter): VibrationFindings['filters'][VibrationFilter] => {
    const isAdaptive = filter === 'adaptive';
    if (isAdaptive && !still) return { skipped: NO_STILL_DAY };
    const fromResiduals =
      residuals && filterResiduals(filter, residuals, band, isAdaptive ? residualsOf(still) : undefined);
    const usesResiduals = fromResiduals !== undefined && !isEmpty(fromResiduals);
    const motion = usesResiduals ? fromResiduals : filterPositions(filter, day.series, band, still?.series);
    if (isEmpty(motion)) return { skipped: isAdaptive && series.bandpass ? NO_SHARED_SKY : TOO_SHORT };
    const filtered = (series[filter] = asSeries(motion, day.series));
    const ofStillDay = still && filterPositions(filter, still.series, band, earlierStill?.series);
    return { appliedTo: usesResiduals ? 'residuals' : 'positions', ...measure(filtered, detection, ofStillDay) };
  };

  const filters = Object.fromEntries(VIBRATION_FILTERS.map((filter) => [filter, run(filter)]));
  const stillDate = still ? formatDate(still.series.day) : null;
  return { series, findings: { ...detection, stillDate, filters: filters as VibrationFindings['filters'] } };
}
