import {
  carrierFrequencyHz,
  type Orbits,
  PhaseFlag,
  type Satellite,
  SPEED_OF_LIGHT,
  SYSTEMS,
  systemOf,
} from '@stillpoint/gnss';
import { quantileInPlace } from '@stillpoint/signal';
import type { Channel, Channels } from '../channel';
import type { BaselineOptions } from '../options';
import { MOST_PHASES, type WorkingEpoch } from '../phase-epoch';
import type { AntennaEffect, Antennas } from './antennas';
import { Horizon } from './horizon';
import { type Geometry, Quantity, RangeModel } from './range-model';
import type { Recording, SatelliteReader, TrackReader } from './recording';
import { bandsOf, pairSignals, type SignalPair } from './signal-pairs';

/** A reception time must be right to 0.1 µs, which is 30 m of code: the median of a few satellites is ample. */
const CLOCK_SATELLITES = 5;
const CLOCK_SETTLED_SECONDS = 0.002;
/** A tracking mode that drops out is waited for this long, before a less preferred one takes over. */
const MODE_PATIENCE_SECONDS = 60;

interface Band {
  channel: Channel;
  pairs: SignalPair[];
  antennaEffect: AntennaEffect | undefined;
  lastPair: SignalPair | undefined;
  lastSeconds: number;
}

/** One satellite as both receivers see it in one piece each. */
interface Link {
  base: TrackReader;
  rover: TrackReader;
  model: RangeModel;
  bands: Band[];
}

interface CommonSatellite {
  satellite: Satellite;
  base: SatelliteReader;
  rover: SatelliteReader;
  link: Link | undefined;
}

export function isWanted({ systems, bands }: BaselineOptions, satellite: Satellite, band: string): boolean {
  const system = systemOf(satellite);
  if (!system || !systems.includes(system) || !carrierFrequencyHz(satellite, band, 0)) return false;
  return !bands || bands.includes(system + band);
}

/** The flags at a row, with any slip in the rows skipped before it. */
function flagsAt(flags: Uint8Array, { row, unreportedRow }: TrackReader): number {
  let found = flags[row];
  for (let skipped = unreportedRow; skipped < row; skipped++) found |= flags[skipped] & PhaseFlag.slip;
  return found;
}

/** Forms rover-minus-base phase and code, less the ranges modelled at each receiver's own reception time. */
export class Differencer {
  /** Satellites that were observed and could not be used. */
  readonly withoutOrbit = new Set<Satellite>();
  readonly withoutChannel = new Set<Satellite>();

  private satellites: CommonSatellite[] = [];
  private readonly inView: Link[] = [];
  private inViewCount = 0;
  private readonly models = new Map<Satellite, RangeModel>();
  private readonly horizon: Horizon;
  /** Time tag minus GPS time. */
  private baseClockSeconds = 0;
  private roverClockSeconds = 0;
  private readonly baseOffsets = new Float64Array(CLOCK_SATELLITES);
  private readonly roverOffsets = new Float64Array(CLOCK_SATELLITES);

  constructor(
    private geometry: Geometry,
    private readonly antennas: Antennas,
    private readonly channels: Channels,
    private readonly options: BaselineOptions,
  ) {
    this.horizon = new Horizon(options);
  }

  /** They take effect when recordings are next opened. */
  useOrbits(orbits: Orbits): void {
    this.geometry = { ...this.geometry, orbits };
    this.models.clear();
  }

  /** Starts at the beginning of two recordings. */
  open(base: Recording, rover: Recording): void {
    this.satellites = SYSTEMS.filter((system) => this.options.systems.includes(system))
      .flatMap((system) => rover.satellites.filter((satellite) => satellite[0] === system).sort())
      .filter((satellite) => base.satellites.includes(satellite))
      .map((satellite) => ({ satellite, base: base.read(satellite), rover: rover.read(satellite), link: undefined }));
  }

  /** Fills the epoch's rows, all but their arcs. The tags must ascend from call to call. */
  difference(baseTag: number, roverTag: number, epoch: WorkingEpoch): void {
    this.findSatellites(baseTag, roverTag);
    // The clocks start from the last epoch's, so a second round is needed only at the start or after a large jump.
    if (this.updateClocks(baseTag, roverTag) > CLOCK_SETTLED_SECONDS) this.updateClocks(baseTag, roverTag);
    epoch.count = 0;
    for (let i = 0; i < this.inViewCount; i++) {
      this.addSatellite(this.inView[i], baseTag - this.baseClockSeconds, roverTag - this.roverClockSeconds, epoch);
    }
  }

  private findSatellites(baseTag: number, roverTag: number): void {
    this.inViewCount = 0;
    for (const common of this.satellites) {
      const rover = common.rover.at(roverTag);
      const base = rover && common.base.at(baseTag);
      if (!rover || !base) continue;
      if (common.link?.base !== base || common.link.rover !== rover) common.link = this.link(base, rover);
      if (common.link.model.cover(roverTag)) this.inView[this.inViewCount++] = common.link;
      else if (roverTag >= 0) this.withoutOrbit.add(common.satellite);
    }
  }

  private link(base: TrackReader, rover: TrackReader): Link {
    const { satellite } = rover.track;
    const model = this.models.get(satellite) ?? new RangeModel(satellite, this.geometry);
    this.models.set(satellite, model);
    const glonassChannel =
      rover.piece.glonassChannels[satellite] ??
      base.piece.glonassChannels[satellite] ??
      this.geometry.orbits.glonassChannel(satellite);

    const bands = bandsOf(rover.track).flatMap((band): Band[] => {
      const pairs = isWanted(this.options, satellite, band) ? pairSignals(base.track, rover.track, band) : [];
      if (pairs.length === 0) return [];
      const frequencyHz = carrierFrequencyHz(satellite, band, glonassChannel);
      if (!frequencyHz) {
        this.withoutChannel.add(satellite);
        return [];
      }
      const hasChannels = carrierFrequencyHz(satellite, band) === undefined;
      const channel = this.channels.get(satellite, band, frequencyHz, hasChannels ? (glonassChannel ?? 0) : 0);
      const antennaEffect = this.antennas.effectOn(channel, base.piece.station, rover.piece.station);
      return [{ channel, pairs, antennaEffect, lastPair: undefined, lastSeconds: -Infinity }];
    });
    return { base, rover, model, bands };
  }

  /** Returns by how much the clocks changed. Without code they stay as they were. */
  private updateClocks(baseTag: number, roverTag: number): number {
    const { baseOffsets, roverOffsets, baseClockSeconds, roverClockSeconds } = this;
    let count = 0;
    for (let i = 0; i < this.inViewCount && count < CLOCK_SATELLITES; i++) {
      const { base, rover, model, bands } = this.inView[i];
      if (bands.length === 0) continue;
      const pair = bands[0].lastPair ?? bands[0].pairs[0];
      baseOffsets[count] =
        pair.base.pseudorangeMetres[base.row] - model.at(Quantity.baseRange, baseTag - baseClockSeconds);
      roverOffsets[count] =
        pair.rover.pseudorangeMetres[rover.row] - model.at(Quantity.roverRange, roverTag - roverClockSeconds);
      if (Number.isFinite(baseOffsets[count] + roverOffsets[count])) count++;
    }
    if (count === 0) return 0;
    this.baseClockSeconds = quantileInPlace(baseOffsets, 0.5, count) / SPEED_OF_LIGHT;
    this.roverClockSeconds = quantileInPlace(roverOffsets, 0.5, count) / SPEED_OF_LIGHT;
    return Math.abs(this.baseClockSeconds - baseClockSeconds) + Math.abs(this.roverClockSeconds - roverClockSeconds);
  }

  private addSatellite(link: Link, baseSeconds: number, roverSeconds: number, epoch: WorkingEpoch): void {
    const { base, rover, model, bands } = link;
    const east = model.at(Quantity.east, roverSeconds);
    const north = model.at(Quantity.north, roverSeconds);
    const up = model.at(Quantity.up, roverSeconds);
    if (!this.horizon.clears(east, north, up) || epoch.count + bands.length > MOST_PHASES) return;
    const modelled =
      model.at(Quantity.roverRange, roverSeconds) -
      model.at(Quantity.baseRange, baseSeconds) +
      SPEED_OF_LIGHT * (this.roverClockSeconds - this.baseClockSeconds);

    for (const band of bands) {
      const pair = choosePair(band, base.row, rover.row, epoch.seconds);
      if (!pair) continue;
      const row = epoch.count++;
      const cycles = pair.rover.phaseCycles[rover.row] - pair.base.phaseCycles[base.row];
      const antennaMetres = band.antennaEffect ? band.antennaEffect(east, north, up) : 0;
      epoch.phaseMetres[row] = cycles * band.channel.wavelengthMetres - modelled - antennaMetres;
      epoch.codeMetres[row] =
        pair.rover.pseudorangeMetres[rover.row] - pair.base.pseudorangeMetres[base.row] - modelled;
      epoch.east[row] = east;
      epoch.north[row] = north;
      epoch.up[row] = up;
      epoch.channels[row] = band.channel;
      epoch.modes[row] = pair.mode;
      epoch.flags[row] = flagsAt(pair.base.flags, base) | flagsAt(pair.rover.flags, rover);
      epoch.baseCn0DbHz[row] = pair.base.cn0DbHz ? pair.base.cn0DbHz[base.row] : NaN;
      epoch.roverCn0DbHz[row] = pair.rover.cn0DbHz ? pair.rover.cn0DbHz[rover.row] : NaN;
    }
    base.unreportedRow = base.row + 1;
    rover.unreportedRow = rover.row + 1;
  }
}

function choosePair(band: Band, baseRow: number, roverRow: number, seconds: number): SignalPair | undefined {
  for (const pair of band.pairs) {
    if (Number.isFinite(pair.rover.phaseCycles[roverRow] - pair.base.phaseCycles[baseRow])) {
      band.lastPair = pair;
      band.lastSeconds = seconds;
      return pair;
    }
    if (pair === band.lastPair && seconds - band.lastSeconds <= MODE_PATIENCE_SECONDS) break;
  }
  return undefined;
}
