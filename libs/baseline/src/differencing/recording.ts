import {
  type GpsDay,
  type Observations,
  type Satellite,
  type SatelliteTrack,
  SECONDS_PER_DAY,
  type Station,
} from '@stillpoint/gnss';

/** Time tags closer than this are one epoch, held by two files. */
const SAME_EPOCH_SECONDS = 1e-5;

/** One satellite's rows in one piece, and how far they have been read. */
export class TrackReader {
  row = 0;
  /** The first row whose slip flag has not been passed on. Rows without a partner are skipped, but their flags count. */
  unreportedRow = 0;
  private readonly offsetSeconds: number;

  constructor(
    readonly piece: Observations,
    readonly track: SatelliteTrack,
    day: GpsDay,
  ) {
    this.offsetSeconds = (piece.day - day) * SECONDS_PER_DAY;
  }

  secondsAt(row: number): number {
    const { epochIndex } = this.track;
    return row < epochIndex.length ? this.piece.seconds[epochIndex[row]] + this.offsetSeconds : Infinity;
  }

  /** Moves to the first row that is not before the time tag, and returns that row's tag. */
  advanceTo(seconds: number): number {
    let found = this.secondsAt(this.row);
    while (found < seconds - SAME_EPOCH_SECONDS) found = this.secondsAt(++this.row);
    return found;
  }
}

/** Reads one satellite forwards through all of a receiver's pieces, without joining them. */
export class SatelliteReader {
  private nextSeconds = -Infinity;
  private firstUnfinished = 0;

  /** @param readers by their pieces' first epochs */
  constructor(private readonly readers: TrackReader[]) {}

  /** The earliest piece that has the satellite at this time tag, moved to that row. Tags must ascend. */
  at(seconds: number): TrackReader | undefined {
    const latest = seconds + SAME_EPOCH_SECONDS;
    if (this.nextSeconds > latest) return undefined;
    const { readers } = this;
    let next = Infinity;
    for (let i = this.firstUnfinished; i < readers.length; i++) {
      const found = readers[i].advanceTo(seconds);
      if (found <= latest) return readers[i];
      if (found === Infinity && i === this.firstUnfinished) this.firstUnfinished++;
      next = Math.min(next, found);
    }
    this.nextSeconds = next;
    return undefined;
  }
}

/** All that one receiver observed, on one day's time scale. */
export class Recording {
  /** By first epoch, the longer first: so the order in which they came does not matter. */
  readonly pieces: Observations[];
  readonly satellites: Satellite[];
  private readonly tracks = new Map<Satellite, { piece: Observations; track: SatelliteTrack }[]>();

  constructor(
    pieces: Observations[],
    readonly day: GpsDay,
  ) {
    const start = (piece: Observations) => (piece.day - day) * SECONDS_PER_DAY + piece.seconds[0];
    this.pieces = pieces
      .filter((piece) => piece.seconds.length > 0)
      .sort((a, b) => start(a) - start(b) || b.seconds.length - a.seconds.length || b.tracks.length - a.tracks.length);
    for (const piece of this.pieces) {
      for (const track of piece.tracks) {
        this.tracks.set(track.satellite, [...(this.tracks.get(track.satellite) ?? []), { piece, track }]);
      }
    }
    this.satellites = [...this.tracks.keys()];
  }

  /** From the day's own first header. */
  get station(): Station {
    return (this.pieces.find((piece) => piece.day === this.day) ?? this.pieces[0]).station;
  }

  tracksOf(satellite: Satellite): SatelliteTrack[] {
    return (this.tracks.get(satellite) ?? []).map(({ track }) => track);
  }

  read(satellite: Satellite): SatelliteReader {
    const tracks = this.tracks.get(satellite) ?? [];
    return new SatelliteReader(tracks.map(({ piece, track }) => new TrackReader(piece, track, this.day)));
  }

  /** Every distinct time tag in the span, ascending. */
  timeTags(fromSeconds: number, toSeconds: number): Float64Array {
    const tags = new Float64Array(this.pieces.reduce((sum, piece) => sum + piece.seconds.length, 0));
    let count = 0;
    let ascending = true;
    for (const { day, seconds } of this.pieces) {
      for (let epoch = 0; epoch < seconds.length; epoch++) {
        const tag = seconds[epoch] + (day - this.day) * SECONDS_PER_DAY;
        if (!(tag >= fromSeconds && tag < toSeconds)) continue;
        if (count > 0 && tag < tags[count - 1]) ascending = false;
        tags[count++] = tag;
      }
    }
    if (!ascending) tags.subarray(0, count).sort();
    let distinct = 0;
    for (let i = 0; i < count; i++) {
      if (distinct === 0 || tags[i] - tags[distinct - 1] > SAME_EPOCH_SECONDS) tags[distinct++] = tags[i];
    }
    return tags.subarray(0, distinct);
  }
}
