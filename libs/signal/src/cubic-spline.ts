import { assertAscending, presentSamples, splitAtGaps, type Segment } from './sampling';

/** Times this close to a knot count as on it, so that rounding does not push them off an end. */
const KNOT_TOLERANCE_SECONDS = 1e-6;

/** A natural cubic spline through each gapless stretch of a series. Missing values are left out. */
export class CubicSpline {
  private readonly time: Float64Array;
  private readonly values: Float64Array;
  /** A sixth of the second derivative at each knot. */
  private readonly bend: Float64Array;
  private cursor = 0;

  constructor(
    time: ArrayLike<number>,
    values: ArrayLike<number>,
    private readonly maxGapSeconds = Infinity,
  ) {
    ({ time: this.time, values: this.values } = presentSamples(time, values));
    assertAscending(this.time);
    this.bend = new Float64Array(this.time.length);
    const upperDiagonal = new Float64Array(this.time.length);
    for (const segment of splitAtGaps(this.time, maxGapSeconds)) this.solveBends(segment, upperDiagonal);
  }

  /** NaN outside the series and inside its gaps. Fastest when successive times ascend. */
  at(seconds: number): number {
    const { time, values, bend } = this;
    if (time.length < 2) return Math.abs(seconds - time[0]) <= KNOT_TOLERANCE_SECONDS ? values[0] : NaN;
    const i = this.locate(seconds);
    const step = time[i + 1] - time[i];
    const after = seconds - time[i];
    const before = step - after;
    if (after < 0 || before < 0 || step > this.maxGapSeconds) {
      if (Math.abs(after) <= KNOT_TOLERANCE_SECONDS) return values[i];
      return Math.abs(before) <= KNOT_TOLERANCE_SECONDS ? values[i + 1] : NaN;
    }
    const bow = before * ((step + before) * bend[i] + (step + after) * bend[i + 1]);
    return values[i] + (after * (values[i + 1] - values[i] - bow)) / step;
  }

  /** The values at each of `times` + `shiftSeconds`. */
  sample(times: ArrayLike<number>, shiftSeconds = 0, out: Float64Array = new Float64Array(times.length)): Float64Array {
    for (let i = 0; i < times.length; i++) out[i] = this.at(times[i] + shiftSeconds);
    return out;
  }

  /** The knot that begins the interval holding the time, or the nearest interval. */
  private locate(seconds: number): number {
    const { time, cursor } = this;
    if (seconds >= time[cursor]) {
      if (seconds < time[cursor + 1]) return cursor;
      if (cursor + 2 < time.length && seconds < time[cursor + 2]) return ++this.cursor;
    }
    let low = 0;
    let high = time.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (time[middle] <= seconds) low = middle;
      else high = middle;
    }
    return (this.cursor = low);
  }

  /** The Thomas algorithm on the spline's tridiagonal system. */
  private solveBends({ start, end }: Segment, upperDiagonal: Float64Array): void {
    const { time, values, bend } = this;
    for (let i = start + 1; i < end - 1; i++) {
      const left = time[i] - time[i - 1];
      const right = time[i + 1] - time[i];
      const slopeChange = (values[i + 1] - values[i]) / right - (values[i] - values[i - 1]) / left;
      const inversePivot = 1 / (2 * (left + right) - left * upperDiagonal[i - 1]);
      upperDiagonal[i] = right * inversePivot;
      bend[i] = (slopeChange - left * bend[i - 1]) * inversePivot;
    }
    for (let i = end - 3; i > start; i--) bend[i] -= upperDiagonal[i] * bend[i + 1];
  }
}
