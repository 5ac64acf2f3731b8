import type { AntennaCalibration, GpsDay, Orbits } from '@stillpoint/gnss';
import { ArcTracker } from './arcs/arc-tracker';
import { Channels } from './channel';
import { Antennas } from './differencing/antennas';
import { Differencer } from './differencing/differencer';
import type { Site } from './differencing/site';
import type { BaselineOptions } from './options';
import { PhaseBlock } from './phase-block';
import { WorkingEpoch } from './phase-epoch';

/** The causal half of the processor, shared by whole days and live data: observations in, phases with arcs out. */
export class FrontEnd {
  readonly epoch = new WorkingEpoch();
  readonly channels = new Channels();
  readonly tracker = new ArcTracker();
  readonly block: PhaseBlock;
  readonly antennas: Antennas;
  readonly differencer: Differencer;

  /** @param day the one from whose midnight all times count */
  constructor(
    readonly site: Site,
    day: GpsDay,
    orbits: Orbits,
    calibrations: AntennaCalibration[],
    options: BaselineOptions,
    blockEpochs: number,
  ) {
    const { frame, baseAntenna, roverAntenna } = site;
    this.antennas = new Antennas(site, calibrations);
    const geometry = { day, orbits, frame, baseAntenna, roverAntenna };
    this.block = new PhaseBlock(blockEpochs);
    this.differencer = new Differencer(this.block, geometry, this.antennas, this.channels, options);
  }

  /** Fills `epoch` from the block, with its arcs. Returns whether it has enough satellites for a position. */
  visit(index: number): boolean {
    const { epoch } = this;
    this.block.read(index, epoch);
    if (epoch.count === 0) return false;
    this.tracker.track(epoch);
    return satelliteDifferences(epoch) >= 3;
  }
}

/** Each system's clock costs one satellite. */
function satelliteDifferences({ channels, count }: WorkingEpoch): number {
  let differences = 0;
  for (let row = 1; row < count && differences < 3; row++) {
    const [previous, current] = [channels[row - 1], channels[row]];
    if (previous.satelliteIndex !== current.satelliteIndex && previous.satellite[0] === current.satellite[0]) {
      differences++;
    }
  }
  return differences;
}
