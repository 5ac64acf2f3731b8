import type { Ephemeris, Navigation } from '../navigation';
import { groupBySatellite, type Satellite } from '../satellites';
import { type GpsDay, SECONDS_PER_DAY } from '../time';
import { BroadcastOrbits } from './broadcast';
import type { Orbit } from './orbit';
import { type PreciseArc, preciseArcs } from './precise';

/** Every satellite's orbit, from broadcast records and SP3 samples in any order and with any repeats. */
export class Orbits {
  /** Sorted. */
  readonly satellites: Satellite[];
  private readonly sources = new Map<Satellite, { broadcast: BroadcastOrbits; arcs: PreciseArc[] }>();

  constructor(navigation: Navigation) {
    const records = groupBySatellite(navigation.ephemerides);
    const samples = groupBySatellite(navigation.preciseOrbits);
    for (const satellite of new Set([...records.keys(), ...samples.keys()])) {
      const broadcast = new BroadcastOrbits(records.get(satellite) ?? []);
      const arcs = preciseArcs(samples.get(satellite) ?? [], broadcast);
      if (broadcast.records.length > 0 || arcs.length > 0) this.sources.set(satellite, { broadcast, arcs });
    }
    this.satellites = [...this.sources.keys()].sort();
  }

  /**
   * The precise orbit where SP3 covers the time, else the nearest broadcast record if that is healthy and recent.
   * The same object comes back for as long as it stays the choice.
   */
  select(satellite: Satellite, day: GpsDay, seconds: number): Orbit | undefined {
    const source = this.sources.get(satellite);
    if (!source) return undefined;
    const time = day * SECONDS_PER_DAY + seconds;
    for (const arc of source.arcs) if (arc.covers(time)) return arc;
    return source.broadcast.select(time);
  }

  /** One for each reference time, ascending, healthy or not. */
  broadcastRecords(satellite: Satellite): readonly Ephemeris[] {
    return this.sources.get(satellite)?.broadcast.records ?? [];
  }

  /** From the latest record. */
  glonassChannel(satellite: Satellite): number | undefined {
    const record = this.broadcastRecords(satellite).at(-1);
    return record?.kind === 'glonass' ? record.channel : undefined;
  }
}
