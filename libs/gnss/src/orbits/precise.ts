import { SPEED_OF_LIGHT } from '../carriers';
import type { PreciseOrbit } from '../navigation';
import { type GpsDay, SECONDS_PER_DAY, typicalIntervalSeconds } from '../time';
import { type BroadcastOrbits, isOrbitRadius } from './broadcast';
import { indexAtOrBefore, type Orbit, secondsSince } from './orbit';

/** Good to about a millimetre between samples 15 minutes apart. */
const POLYNOMIAL_POINTS = 11;
/** A polynomial bridges one missing sample at the usual spacing. */
const MAX_GAP_SECONDS = 1800;
/** A daily file ends one sample before midnight. */
const MAX_EXTRAPOLATION_SECONDS = 900;

interface Sample {
  time: number;
  position: Float64Array;
  clockSeconds: number;
}

/** Lagrange's polynomial through a window of samples, with its derivative. */
class PositionPolynomial {
  readonly position = new Float64Array(3);
  readonly velocity = new Float64Array(3);
  /** Newton's divided differences, for each axis. */
  private readonly coefficients = [0, 1, 2].map(() => new Float64Array(POLYNOMIAL_POINTS));
  private first = -1;

  constructor(private readonly samples: Sample[]) {}

  evaluate(first: number, day: GpsDay, seconds: number): void {
    if (first !== this.first) this.fit(first);
    for (let axis = 0; axis < 3; axis++) {
      let value = 0;
      let slope = 0;
      for (let point = POLYNOMIAL_POINTS - 1; point >= 0; point--) {
        const offset = secondsSince(this.samples[first + point].time, day, seconds);
        slope = slope * offset + value;
        value = value * offset + this.coefficients[axis][point];
      }
      this.position[axis] = value;
      this.velocity[axis] = slope;
    }
  }

  private fit(first: number): void {
    const window = this.samples.slice(first, first + POLYNOMIAL_POINTS);
    this.first = first;
    this.coefficients.forEach((differences, axis) => {
      differences.set(window.map((sample) => sample.position[axis]));
      for (let order = 1; order < POLYNOMIAL_POINTS; order++) {
        for (let point = POLYNOMIAL_POINTS - 1; point >= order; point--) {
          const span = window[point].time - window[point - order].time;
          differences[point] = (differences[point] - differences[point - 1]) / span;
        }
      }
    });
  }
}

/** A run of SP3 samples without a long gap. */
export class PreciseArc implements Orbit {
  private readonly times: number[];
  private readonly marginSeconds: number;
  private readonly polynomial: PositionPolynomial;
  private readonly clockSamples: Sample[];
  private readonly clockTimes: number[];

  constructor(
    samples: Sample[],
    private readonly broadcast: BroadcastOrbits,
  ) {
    this.times = samples.map((sample) => sample.time);
    // The extra second leaves room for the light time and a receiver's clock.
    this.marginSeconds = Math.min(typicalIntervalSeconds(this.times), MAX_EXTRAPOLATION_SECONDS) + 1;
    this.polynomial = new PositionPolynomial(samples);
    this.clockSamples = samples.filter((sample) => Number.isFinite(sample.clockSeconds));
    this.clockTimes = this.clockSamples.map((sample) => sample.time);
  }

  covers(time: number): boolean {
    const { times, marginSeconds } = this;
    if (time < times[0] - marginSeconds || time > times[times.length - 1] + marginSeconds) return false;
    return this.clockSamples.length >= 2 || this.broadcast.select(time) !== undefined;
  }

  stateAt(day: GpsDay, seconds: number, out: Float64Array): void {
    const time = day * SECONDS_PER_DAY + seconds;
    const centred = indexAtOrBefore(this.times, time) - (POLYNOMIAL_POINTS >> 1);
    this.polynomial.evaluate(Math.max(0, Math.min(centred, this.times.length - POLYNOMIAL_POINTS)), day, seconds);
    const broadcast = this.hasClockAt(time) ? undefined : this.broadcast.select(time);
    if (broadcast) broadcast.stateAt(day, seconds, out);
    else out[3] = this.clockSeconds(time);
    out.set(this.polynomial.position);
  }

  /** The first of the two clock samples to interpolate between, or extrapolate from. */
  private clockPairAt(time: number): number {
    return Math.max(0, Math.min(indexAtOrBefore(this.clockTimes, time), this.clockTimes.length - 2));
  }

  private hasClockAt(time: number): boolean {
    if (this.clockTimes.length < 2) return false;
    const first = this.clockPairAt(time);
    return time - this.clockTimes[first] <= MAX_GAP_SECONDS && this.clockTimes[first + 1] - time <= MAX_GAP_SECONDS;
  }

  /** SP3 clocks leave out the relativistic term, −2 r·v/c². */
  private clockSeconds(time: number): number {
    if (this.clockSamples.length < 2) return 0;
    const first = this.clockPairAt(time);
    const before = this.clockSamples[first];
    const after = this.clockSamples[first + 1];
    const drift = (after.clockSeconds - before.clockSeconds) / (after.time - before.time);
    const { position, velocity } = this.polynomial;
    const radial = position[0] * velocity[0] + position[1] * velocity[1] + position[2] * velocity[2];
    return before.clockSeconds + drift * (time - before.time) - (2 * radial) / SPEED_OF_LIGHT ** 2;
  }
}

/** Joins one satellite's samples from any number of files, which may overlap, and splits them at gaps. */
export function preciseArcs(orbits: PreciseOrbit[], broadcast: BroadcastOrbits): PreciseArc[] {
  const samples = orbits
    .flatMap(({ times, ecefMetres, clockSeconds }) =>
      Array.from(times, (time, index) => ({
        time,
        position: ecefMetres.subarray(3 * index, 3 * index + 3),
        clockSeconds: clockSeconds[index],
      })),
    )
    .filter(({ position }) => isOrbitRadius(Math.hypot(...position)))
    .sort((a, b) => a.time - b.time);
  const runs: Sample[][] = [];
  let previousTime = -Infinity;
  for (const sample of samples) {
    if (sample.time - previousTime > MAX_GAP_SECONDS) runs.push([]);
    if (sample.time > previousTime) runs[runs.length - 1].push(sample);
    previousTime = sample.time;
  }
  return runs.filter((run) => run.length >= POLYNOMIAL_POINTS).map((run) => new PreciseArc(run, broadcast));
}
