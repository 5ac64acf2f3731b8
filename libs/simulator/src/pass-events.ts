import type { Random } from '@stillpoint/signal';
import type { SiteErrors } from './multipath';
import type { Pass } from './passes';
import type { StationScenario } from './scenario';

const MAX_SLIP_CYCLES = 20;

/** Times count from the first day's midnight. */
export interface Diffraction {
  fromSeconds: number;
  toSeconds: number;
  delayMetres: number;
  cn0DropDb: number;
}

export interface Slip {
  atSeconds: number;
  cycles: number;
  flagged: boolean;
}

/** A Poisson process. */
function eventTimes({ riseSeconds, setSeconds }: Pass, perHour: number, random: Random): number[] {
  const times = [];
  const wait = (): number => (-3600 * Math.log(1 - random.uniform())) / perHour;
  for (let time = riseSeconds + wait(); time < setSeconds; time += wait()) times.push(time);
  return times;
}

const between = ([low, high]: [number, number], share: number): number => low + (high - low) * share;

/** Drawn anew for each pass, so they do not repeat. A deeper shadow means both a longer path and a weaker signal. */
export function drawDiffractions(pass: Pass, settings: StationScenario['diffraction'], random: Random): Diffraction[] {
  return eventTimes(pass, settings.perSatelliteHour, random).map((fromSeconds) => {
    const depth = random.uniform();
    return {
      fromSeconds,
      toSeconds: fromSeconds + between(settings.durationSeconds, random.uniform()),
      delayMetres: between(settings.delayMetres, depth),
      cn0DropDb: between(settings.cn0DropDb, depth),
    };
  });
}

/** Each begins and ends with a jump to 60 % of its peak. Where several overlap, the first holds. */
export function addDiffractions(errors: SiteErrors, campaignSeconds: Float64Array, events: Diffraction[]): void {
  let row = 0;
  for (const { fromSeconds, toSeconds, delayMetres, cn0DropDb } of events) {
    for (; row < campaignSeconds.length && campaignSeconds[row] < toSeconds; row++) {
      if (campaignSeconds[row] < fromSeconds) continue;
      const share = 0.6 + 0.4 * Math.sin((Math.PI * (campaignSeconds[row] - fromSeconds)) / (toSeconds - fromSeconds));
      errors.phaseMetres[row] += share * delayMetres;
      errors.codeMetres[row] += share * delayMetres;
      errors.cn0Db[row] -= share * cn0DropDb;
    }
  }
}

/** Half are of one cycle, the hardest to find. */
export function drawSlips(pass: Pass, settings: StationScenario['slips'], random: Random): Slip[] {
  return eventTimes(pass, settings.perSatelliteHour, random).map((atSeconds) => {
    const size = random.uniform() < 0.5 ? 1 : 2 + random.integer(MAX_SLIP_CYCLES - 1);
    const cycles = random.uniform() < 0.5 ? size : -size;
    return { atSeconds, cycles, flagged: random.uniform() < settings.flaggedShare };
  });
}
