import { type LocalFrame, RADIANS_PER_DEGREE } from '@stillpoint/gnss';
import { positionAt } from './circular-orbit';
import { orbitAt, type SimulatedSatellite } from './constellation';

/** Receivers pick satellites up and drop them on the whole minute. */
const STEP_SECONDS = 60;

/** Times count from the first day's midnight. A pass is the same whichever session it is seen from. */
export interface Pass {
  riseSeconds: number;
  setSeconds: number;
}

const position = new Float64Array(3);

export function sinElevationFrom({ originEcef, up }: LocalFrame, satelliteEcef: Float64Array): number {
  const x = satelliteEcef[0] - originEcef[0];
  const y = satelliteEcef[1] - originEcef[1];
  const z = satelliteEcef[2] - originEcef[2];
  return (x * up[0] + y * up[1] + z * up[2]) / Math.sqrt(x * x + y * y + z * z);
}

export function isAbove(satellite: SimulatedSatellite, frame: LocalFrame, seconds: number, maskDeg: number): boolean {
  positionAt(orbitAt(satellite, seconds), seconds, seconds, position);
  return sinElevationFrom(frame, position) >= Math.sin(maskDeg * RADIANS_PER_DEGREE);
}

/** The whole of every pass that overlaps a span. */
export function passesOf(
  satellite: SimulatedSatellite,
  frame: LocalFrame,
  maskDeg: number,
  fromSeconds: number,
  toSeconds: number,
): Pass[] {
  const isTracked = (seconds: number): boolean =>
    isAbove(satellite, frame, seconds, maskDeg) &&
    !satellite.offAir.some((span) => seconds >= span.fromSeconds && seconds < span.toSeconds);

  const passes = [];
  let seconds = Math.floor(fromSeconds / STEP_SECONDS) * STEP_SECONDS;
  while (isTracked(seconds) && isTracked(seconds - STEP_SECONDS)) seconds -= STEP_SECONDS;
  for (; seconds <= toSeconds; seconds += STEP_SECONDS) {
    const riseSeconds = seconds;
    while (isTracked(seconds)) seconds += STEP_SECONDS;
    if (seconds > riseSeconds) passes.push({ riseSeconds, setSeconds: seconds });
  }
  return passes;
}
