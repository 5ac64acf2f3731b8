import { add, LocalFrame, type Station, subtract, type Vector3 } from '@stillpoint/gnss';
import { randomStream } from './random-stream';
import type { StationRole, StationScenario } from './scenario';
import type { Session } from './session';

const CLOCK_STEP_SECONDS = 0.001;
const CLOCK_JITTER_SECONDS = 1e-10;
/** A rover's header holds the receiver's own rough fix. The base's is surveyed. */
const ROVER_HEADER_ERROR_ECEF: Vector3 = [0.8, -1.1, 0.6];

/** One station through one session. Each column has a row per epoch. */
export interface Receiver {
  role: StationRole;
  settings: StationScenario;
  station: Station;
  /** At the antenna's place before any movement. */
  frame: LocalFrame;
  /** x, y, z of each epoch in turn. */
  antennaEcef: Float64Array;
  /** The time tag minus GPS time. */
  clockSeconds: Float64Array;
}

function clockColumn({ scenario, campaignSeconds }: Session, role: StationRole): Float64Array {
  const { clockOffsetSeconds, clockDrift } = scenario[role];
  const random = randomStream(scenario.seed, 'clock', role, campaignSeconds[0]);
  return campaignSeconds.map((time) => {
    const free = clockOffsetSeconds + clockDrift * time;
    return free - CLOCK_STEP_SECONDS * Math.round(free / CLOCK_STEP_SECONDS) + CLOCK_JITTER_SECONDS * random.normal();
  });
}

export function setUpReceiver(session: Session, role: StationRole): Receiver {
  const { scenario, frame, truth } = session;
  const settings = scenario[role];
  const isRover = role === 'rover';
  const markerEcef = isRover ? frame.toEcef(scenario.baselineEnu) : frame.originEcef;
  const antennaOffsetEnu: Vector3 = [0, 0, settings.antennaHeightMetres];
  const restEcef = new LocalFrame(markerEcef).toEcef(antennaOffsetEnu);
  const mast = subtract(restEcef, markerEcef);

  const antennaEcef = new Float64Array(3 * truth.seconds.length);
  for (let epoch = 0; epoch < truth.seconds.length; epoch++) {
    const marker = isRover ? frame.toEcef([truth.east[epoch], truth.north[epoch], truth.up[epoch]]) : markerEcef;
    antennaEcef.set(add(marker, mast), 3 * epoch);
  }
  const station = {
    markerName: role.toUpperCase(),
    receiverType: 'SIMULATED',
    antennaType: 'SIMULATED',
    approximateEcef: isRover ? add(markerEcef, ROVER_HEADER_ERROR_ECEF) : markerEcef,
    antennaOffsetEnu,
  };
  const clockSeconds = clockColumn(session, role);
  return { role, settings, station, frame: new LocalFrame(restEcef), antennaEcef, clockSeconds };
}
