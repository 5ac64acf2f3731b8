import type { Satellite } from '@stillpoint/gnss';
import type { Arc } from './arcs/arc';
import type { Channel } from './channel';
import type { WorkingEpoch } from './phase-epoch';
import { PhaseState, type ResidualTrack, type SignalResiduals } from './residual-table';

class SignalColumns {
  readonly metres: Float32Array;
  readonly state: Uint8Array;
  baseCn0DbHz: Float32Array | undefined = undefined;
  roverCn0DbHz: Float32Array | undefined = undefined;
  /** Its arcs, the first row of each, and the one being read back. */
  readonly arcs: Arc[] = [];
  readonly arcRows: number[] = [];
  arcNumber = 0;

  constructor(
    readonly channel: Channel,
    private readonly capacity: number,
  ) {
    this.metres = new Float32Array(capacity).fill(NaN);
    this.state = new Uint8Array(capacity);
  }

  emptyColumn(): Float32Array {
    return new Float32Array(this.capacity).fill(NaN);
  }
}

class TrackColumns {
  rows = 0;
  /** The row being read back. */
  cursor = 0;
  readonly epochIndex: Int32Array;
  readonly east: Float32Array;
  readonly north: Float32Array;
  readonly up: Float32Array;
  readonly signals: SignalColumns[] = [];

  constructor(
    readonly satellite: Satellite,
    readonly capacity: number,
  ) {
    this.epochIndex = new Int32Array(capacity);
    this.east = new Float32Array(capacity);
    this.north = new Float32Array(capacity);
    this.up = new Float32Array(capacity);
  }
}

/**
 * Gathers epochs into a table's tracks. The same columns hold the phases while their ambiguities are resolved, and the
 * residuals afterwards, so a day is never in memory twice.
 */
export class TableBuilder {
  private epochs = 0;
  private readonly tracks: TrackColumns[] = [];
  private readonly bySatellite: (TrackColumns | undefined)[] = [];
  private readonly byChannel: (SignalColumns | undefined)[] = [];
  /** Where each row of the epoch last read back came from. */
  private readonly sources: SignalColumns[] = [];
  private readonly sourceRows: number[] = [];

  /** @param mostRows how many epochs a satellite can have */
  constructor(private readonly mostRows: (satellite: Satellite) => number) {}

  /** Every arc that has a row. */
  get arcs(): Arc[] {
    return this.tracks.flatMap(({ signals }) => signals.flatMap(({ arcs }) => arcs));
  }

  /** An unusable phase is stored as missing. */
  append(epoch: WorkingEpoch): void {
    for (let i = 0; i < epoch.count; i++) {
      const arc = epoch.arcs[i];
      const track = this.bySatellite[arc.channel.satelliteIndex] ?? this.addTrack(arc.channel);
      if (track.rows === 0 || track.epochIndex[track.rows - 1] !== this.epochs) {
        track.epochIndex[track.rows] = this.epochs;
        track.east[track.rows] = epoch.east[i];
        track.north[track.rows] = epoch.north[i];
        track.up[track.rows++] = epoch.up[i];
      }
      const row = track.rows - 1;
      const signal = this.byChannel[arc.channel.index] ?? this.addSignal(track, arc.channel);
      if (signal.arcs.length === 0 || signal.arcs[signal.arcs.length - 1] !== arc) {
        signal.arcs.push(arc);
        signal.arcRows.push(row);
      }
      signal.metres[row] = epoch.phaseMetres[i];
      signal.state[row] = epoch.state[i];
      if (epoch.baseCn0DbHz[i] > 0) (signal.baseCn0DbHz ??= signal.emptyColumn())[row] = epoch.baseCn0DbHz[i];
      if (epoch.roverCn0DbHz[i] > 0) (signal.roverCn0DbHz ??= signal.emptyColumn())[row] = epoch.roverCn0DbHz[i];
    }
    this.epochs++;
  }

  private addTrack({ satellite, satelliteIndex }: Channel): TrackColumns {
    const track = new TrackColumns(satellite, this.mostRows(satellite));
    this.tracks.push(track);
    return (this.bySatellite[satelliteIndex] = track);
  }

  private addSignal(track: TrackColumns, channel: Channel): SignalColumns {
    const signal = new SignalColumns(channel, track.capacity);
    track.signals.push(signal);
    return (this.byChannel[channel.index] = signal);
  }

  /** Reads the phases, arcs and lines of sight of each epoch back in turn, from the first. */
  readBack(index: number, epoch: WorkingEpoch): void {
    epoch.count = 0;
    for (const track of this.tracks) {
      const row = track.cursor;
      if (row >= track.rows || track.epochIndex[row] !== index) continue;
      track.cursor++;
      for (const signal of track.signals) {
        if (Number.isNaN(signal.metres[row])) continue;
        const next = signal.arcNumber + 1;
        if (next < signal.arcs.length && signal.arcRows[next] === row) signal.arcNumber = next;
        const i = epoch.count++;
        epoch.arcs[i] = signal.arcs[signal.arcNumber];
        epoch.phaseMetres[i] = signal.metres[row];
        epoch.east[i] = track.east[row];
        epoch.north[i] = track.north[row];
        epoch.up[i] = track.up[row];
        this.sources[i] = signal;
        this.sourceRows[i] = row;
      }
    }
  }

  /** Replaces the phases and states of the epoch last read back. */
  writeBack(epoch: WorkingEpoch): void {
    for (let i = 0; i < epoch.count; i++) {
      this.sources[i].metres[this.sourceRows[i]] = epoch.phaseMetres[i];
      this.sources[i].state[this.sourceRows[i]] = epoch.state[i];
    }
  }

  /** By satellite, with their signals by band. */
  build(repeatOf: (satellite: Satellite) => ResidualTrack['repeat']): ResidualTrack[] {
    return this.tracks
      .map(({ satellite, rows, epochIndex, east, north, up, signals }) => ({
        satellite,
        epochIndex: epochIndex.subarray(0, rows),
        east: east.subarray(0, rows),
        north: north.subarray(0, rows),
        up: up.subarray(0, rows),
        signals: signals.map((signal) => buildSignal(signal, rows)).sort((a, b) => Number(a.band) - Number(b.band)),
        repeat: repeatOf(satellite),
      }))
      .filter(({ signals }) => signals.some(({ state }) => state.some((value) => value !== PhaseState.unusable)))
      .sort((a, b) => (a.satellite < b.satellite ? -1 : 1));
  }
}

function buildSignal(columns: SignalColumns, rows: number): SignalResiduals {
  const { carrier, frequencyHz } = columns.channel;
  return {
    band: carrier.name[1],
    frequencyHz,
    clockGroup: carrier.name,
    residualMetres: columns.metres.subarray(0, rows),
    state: columns.state.subarray(0, rows),
    baseCn0DbHz: columns.baseCn0DbHz?.subarray(0, rows),
    roverCn0DbHz: columns.roverCn0DbHz?.subarray(0, rows),
  };
}
