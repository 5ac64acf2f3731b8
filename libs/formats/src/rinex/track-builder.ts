import { PhaseFlag, type Satellite, type SatelliteTrack, type SignalObservations } from '@stillpoint/gnss';
import { unfilled } from '../columns';
import { type Epoch, EpochFlag } from './epoch';
import type { ObservationHeader } from './observation-header';
import { ABSENT, type RecordLayout, type SignalColumns } from './signal-layout';

/** Capacities grow in few steps up to this, which holds a satellite's day at 1 Hz, and double from there. */
const USUAL_ROWS = 45_000;
const GROWTH = 20;

/** The columns of one signal. They exist from its first value on, since most satellites send few of the listed ones. */
class SignalBuilder {
  pseudorangeMetres: Float64Array;
  phaseCycles: Float64Array;
  cn0DbHz: Float32Array;
  flags: Uint8Array;

  constructor(
    readonly code: string,
    capacity: number,
    rowsBefore: number,
  ) {
    this.pseudorangeMetres = unfilled(Float64Array, capacity).fill(NaN, 0, rowsBefore);
    this.phaseCycles = unfilled(Float64Array, capacity).fill(NaN, 0, rowsBefore);
    this.cn0DbHz = unfilled(Float32Array, capacity).fill(NaN, 0, rowsBefore);
    this.flags = unfilled(Uint8Array, capacity).fill(0, 0, rowsBefore);
  }

  grow(capacity: number): void {
    this.pseudorangeMetres = unfilled(Float64Array, capacity, this.pseudorangeMetres);
    this.phaseCycles = unfilled(Float64Array, capacity, this.phaseCycles);
    this.cn0DbHz = unfilled(Float32Array, capacity, this.cn0DbHz);
    this.flags = unfilled(Uint8Array, capacity, this.flags);
  }

  build(rows: number): SignalObservations {
    return {
      code: this.code,
      pseudorangeMetres: this.pseudorangeMetres.subarray(0, rows),
      phaseCycles: this.phaseCycles.subarray(0, rows),
      cn0DbHz: this.cn0DbHz.subarray(0, rows),
      flags: this.flags.subarray(0, rows),
    };
  }
}

interface Slot extends SignalColumns {
  signal: SignalBuilder | undefined;
  /** In RINEX 2 the half-cycle bit means "the opposite of the header's wavelength factor". */
  invertedFlags: number;
}

/** One satellite's rows of one piece. */
export class TrackBuilder {
  /** The epoch of the last row. */
  lastEpoch = -1;
  private rows = 0;
  private epochIndex: Int32Array = new Int32Array(1);
  private layout?: RecordLayout;
  private slots: Slot[] = [];

  /** @param pendingSlips the codes whose next phase follows a slip; the set outlives the piece */
  constructor(
    private readonly satellite: Satellite,
    private readonly pendingSlips: Set<string>,
  ) {}

  /** Appends a satellite's record, unless it is empty. Returns the cells that this took. */
  add(epoch: Epoch, record: number, epochNumber: number, layout: RecordLayout, header: ObservationHeader): number {
    if (layout !== this.layout) this.adopt(layout, header);
    if (this.rows === this.epochIndex.length) this.grow();
    const { values, lossOfLock } = epoch;
    const { rows, slots, pendingSlips } = this;
    const first = record * epoch.stride;
    const epochFlags = epoch.flag === EpochFlag.powerFailure ? PhaseFlag.slip : 0;
    let cells = 0;
    let isEmpty = true;
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i];
      let pseudorange = slot.pseudorange === ABSENT ? NaN : values[first + slot.pseudorange];
      if (slot.sparePseudorange !== ABSENT && Number.isNaN(pseudorange)) {
        pseudorange = values[first + slot.sparePseudorange];
      }
      const phase = slot.phase === ABSENT ? NaN : values[first + slot.phase];
      const hasPhase = !Number.isNaN(phase);
      if (hasPhase || !Number.isNaN(pseudorange)) {
        isEmpty = false;
        slot.signal ??= new SignalBuilder(slot.code, this.epochIndex.length, rows);
      }
      const { signal } = slot;
      if (!signal) continue;
      cells++;
      signal.pseudorangeMetres[rows] = pseudorange;
      signal.phaseCycles[rows] = phase;
      signal.cn0DbHz[rows] = slot.strength === ABSENT ? NaN : values[first + slot.strength];
      signal.flags[rows] = 0;
      if (!hasPhase) continue;
      // Bits 0 and 1 of the loss-of-lock digit are those of PhaseFlag. Bit 2, anti-spoofing, harms nothing.
      signal.flags[rows] = ((lossOfLock[first + slot.phase] & 3) ^ slot.invertedFlags) | epochFlags;
      if (pendingSlips.size > 0 && pendingSlips.delete(slot.code)) signal.flags[rows] |= PhaseFlag.slip;
    }
    if (isEmpty) return 0;
    this.epochIndex[this.rows++] = this.lastEpoch = epochNumber;
    return cells;
  }

  /** Flags a slip on the last row, and returns whether that row has such a phase. */
  flagLastRow(code: string): boolean {
    const signal = this.slots.find((slot) => slot.code === code)?.signal;
    if (!signal || Number.isNaN(signal.phaseCycles[this.rows - 1])) return false;
    signal.flags[this.rows - 1] |= PhaseFlag.slip;
    return true;
  }

  build(): SatelliteTrack {
    const signals = this.slots.flatMap(({ signal }) => signal?.build(this.rows) ?? []);
    signals.sort((a, b) => (a.code < b.code ? -1 : 1));
    return { satellite: this.satellite, epochIndex: this.epochIndex.subarray(0, this.rows), signals };
  }

  /** An event may change the types. A signal that it drops keeps its slot, with no columns to read. */
  private adopt(layout: RecordLayout, header: ObservationHeader): void {
    const none = { pseudorange: ABSENT, sparePseudorange: ABSENT, phase: ABSENT, strength: ABSENT };
    const earlier = new Map(this.slots.map(({ code, signal }) => [code, signal]));
    const dropped = [...earlier.keys()].filter((code) => !layout.signals.some((signal) => signal.code === code));
    this.slots = [...layout.signals, ...dropped.map((code) => ({ code, ...none }))].map(
      ({ code, pseudorange, sparePseudorange, phase, strength }) => ({
        code,
        pseudorange,
        sparePseudorange,
        phase,
        strength,
        signal: earlier.get(code),
        invertedFlags: header.hasHalfWavelength(this.satellite, code) ? PhaseFlag.halfCycle : 0,
      }),
    );
    this.layout = layout;
  }

  private grow(): void {
    const capacity = Math.max(Math.min(GROWTH * this.rows, USUAL_ROWS), 2 * this.rows, 128);
    this.epochIndex = unfilled(Int32Array, capacity, this.epochIndex);
    for (const { signal } of this.slots) signal?.grow(capacity);
  }
}
