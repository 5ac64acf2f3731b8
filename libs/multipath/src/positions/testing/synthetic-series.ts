import { mapComponents } from '@stillpoint/gnss';
import { Random } from '@stillpoint/signal';

export const FIRST_DAY = 16_000;

/** A few tones of multipath, in metres, at a time on the first day. */
export const pattern = (seconds, axis) =>
  0.004 * Math.sin(seconds / 11.3 + axis) + 0.005 * Math.sin(seconds / 47 + 2 * axis) + 0.003 * Math.sin(seconds / 131);

/** A day on which the pattern comes `advance(t)` seconds earlier per day, with white noise and a movement. */
export function syntheticDay(
  dayIndex,
  {
    advance = () => 243.4,
    movement = () => 0,
    multipath = pattern,
    noise = 0.001,
    start = 0,
    duration = 7200,
    interval = 1,
  } = {},
) {
  const random = new Random(100 + dayIndex);
  const seconds = Float64Array.from({ length: duration / interval }, (_, epoch) => start + epoch * interval);
  const flags = (value) => new Uint8Array(seconds.length).fill(value);
  return {
    day: FIRST_DAY + dayIndex,
    seconds,
    ...mapComponents((_, axis) =>
      seconds.map(
        (t) => 100 * axis + multipath(t + dayIndex * advance(t), axis) + movement(t) + noise * random.normal(),
      ),
    ),
    satellites: flags(8),
    fixed: flags(1),
    corrected: flags(0),
  };
}
