import { type Enu, mapComponents, type PositionSeries, SECONDS_PER_DAY } from '@stillpoint/gnss';
import { median, robustSigma } from '@stillpoint/signal';
import { pick, trustedEpochs } from './positions/score';
import { DAILY_ADVANCE } from './positions/shift-search';

/** A day's robust position, and what each part of the day adds to its error. */
export interface DailyPosition {
  position: Enu;
  /** By slot of the repeat period: the sum of the epochs' offsets from the position, over the day's number of epochs. */
  shares: Enu<Float64Array>;
  isObserved: Uint8Array;
}

const CLIP_SIGMAS = 4;
const REPEAT_SECONDS = SECONDS_PER_DAY - DAILY_ADVANCE.typical;
const SLOTS = 8640;
/** Student's t at 97.5 %, by degrees of freedom from 1. */
const STUDENT_T = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306];
/** Errors last for tens of minutes, so each degree of freedom should span that long; a short day still takes a few. */
const SECONDS_PER_FREEDOM = 1200;
const LEAST_FREEDOM = 4;

export function dailyPosition(series: PositionSeries): DailyPosition {
  const epochs = trustedEpochs(series);
  const dayStart = (series.day * SECONDS_PER_DAY) % REPEAT_SECONDS;
  const slots = epochs.map((epoch) => Math.floor(((dayStart + series.seconds[epoch]) / REPEAT_SECONDS) * SLOTS) % SLOTS);
  const isObserved = new Uint8Array(SLOTS);
  for (const slot of slots) isObserved[slot] = 1;

  const parts = mapComponents((component) => {
    const values = pick(series[component], epochs);
    const centre = median(values);
    const reach = CLIP_SIGMAS * robustSigma(values);
    const clipped = values.map((value) => Math.max(-reach, Math.min(reach, value - centre)));
    const offset = clipped.reduce((sum, value) => sum + value, 0) / values.length;
    const shares = new Float64Array(SLOTS);
    for (let row = 0; row < values.length; row++) shares[slots[row]] += (clipped[row] - offset) / values.length;
    return { position: centre + offset, shares };
  });
  return { position: mapComponents((axis) => parts[axis].position), shares: mapComponents((axis) => parts[axis].shares), isObserved };
}

/** The observed slots in order of time, starting after the longest gap. */
function slotsInOrder(isObserved: (slot: number) => boolean): number[] {
  const slots = Array.from({ length: SLOTS }, (_, slot) => slot).filter(isObserved);
  const gaps = slots.map((slot, index) => (slot - (slots.at(index - 1) ?? 0) + SLOTS) % SLOTS);
  const first = gaps.indexOf(Math.max(...gaps));
  return [...slots.slice(first), ...slots.slice(0, first)];
}

/**
 * Half the 95 % interval of a sum of correlated terms. Their slowest cosines vary as the sum does, however the terms are
 * correlated over shorter times, and each gives one degree of freedom.
 */
function halfInterval(terms: readonly number[], freedom: number): number {
  let squares = 0;
  for (let wave = 1; wave <= freedom; wave++) {
    const rate = (Math.PI * wave) / terms.length;
    squares += 2 * terms.reduce((sum, term, index) => sum + term * Math.cos(rate * (index + 0.5)), 0) ** 2;
  }
  return STUDENT_T[freedom - 1] * Math.sqrt(squares / freedom);
}

/**
 * A day against the reference: another day, or a known position. Two days are compared at like satellite geometry, so
 * multipath that repeats cancels in the interval just as it does in the displacement.
 */
export function displacementOf(day: DailyPosition, reference: DailyPosition | Enu): Enu & { uncertainty: Enu } {
  const other = 'shares' in reference ? reference : undefined;
  const origin = 'shares' in reference ? reference.position : reference;
  const slots = slotsInOrder((slot) => day.isObserved[slot] === 1 || other?.isObserved[slot] === 1);
  const spanSeconds = ((slots[slots.length - 1] - slots[0] + SLOTS) % SLOTS) * (REPEAT_SECONDS / SLOTS);
  const freedom = Math.min(STUDENT_T.length, Math.max(LEAST_FREEDOM, Math.floor(spanSeconds / SECONDS_PER_FREEDOM)));
  const termsOf = (axis: keyof Enu) => slots.map((slot) => day.shares[axis][slot] - (other?.shares[axis][slot] ?? 0));
  return {
    ...mapComponents((axis) => day.position[axis] - origin[axis]),
    uncertainty: mapComponents((axis) => halfInterval(termsOf(axis), freedom)),
  };
}
