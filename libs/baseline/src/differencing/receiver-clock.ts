import { SPEED_OF_LIGHT } from '@stillpoint/gnss';
import type { Link } from './links';
import { Quantity } from './range-model';

/** A reception time must be right to 0.1 µs, which is 30 m of code: the median of three satellites is ample. */
const SATELLITES = 3;
/** A range taken this far from the true reception time is 2 m off at most. */
const SETTLED_SECONDS = 0.002;

/** One receiver's clock through a block, from its code. */
export class ReceiverClock {
  /** Time tag minus GPS time. */
  readonly offsetSeconds: Float64Array;
  /** In GPS time. */
  readonly receptionSeconds: Float64Array;
  private lastOffsetSeconds = 0;
  private readonly samplesMetres: Float64Array;
  private readonly sampleCounts: Uint8Array;
  /** Whose sample each epoch took last. Overlapping pieces must not give one satellite two votes. */
  private readonly lastSatellites: Int16Array;

  constructor(
    private readonly side: 'base' | 'rover',
    capacity: number,
  ) {
    this.offsetSeconds = new Float64Array(capacity);
    this.receptionSeconds = new Float64Array(capacity);
    this.samplesMetres = new Float64Array(capacity * SATELLITES);
    this.sampleCounts = new Uint8Array(capacity);
    this.lastSatellites = new Int16Array(capacity);
  }

  follow(links: Link[], tags: Float64Array): void {
    for (let i = 0; i < tags.length; i++) this.receptionSeconds[i] = tags[i] - this.lastOffsetSeconds;
    if (this.refine(links, tags) > SETTLED_SECONDS) this.refine(links, tags);
    this.lastOffsetSeconds = this.offsetSeconds[tags.length - 1];
  }

  /** Returns the largest change. An epoch without code keeps the offset of the one before. */
  private refine(links: Link[], tags: Float64Array): number {
    const { samplesMetres, sampleCounts, receptionSeconds } = this;
    sampleCounts.fill(0);
    this.lastSatellites.fill(-1);
    let wanted = SATELLITES * tags.length;
    for (let i = 0; i < links.length && wanted > 0; i++) wanted -= this.sample(links[i], tags.length);

    let offset = this.lastOffsetSeconds;
    let largestChange = 0;
    for (let i = 0; i < tags.length; i++) {
      const a = samplesMetres[SATELLITES * i];
      const b = samplesMetres[SATELLITES * i + 1];
      const median = Math.max(Math.min(a, b), Math.min(Math.max(a, b), samplesMetres[SATELLITES * i + 2]));
      if (sampleCounts[i] > 0) offset = (sampleCounts[i] === SATELLITES ? median : a) / SPEED_OF_LIGHT;
      largestChange = Math.max(largestChange, Math.abs(tags[i] - offset - receptionSeconds[i]));
      this.offsetSeconds[i] = offset;
      receptionSeconds[i] = tags[i] - offset;
    }
    return largestChange;
  }

  /** Returns the number of samples taken. */
  private sample(link: Link, size: number): number {
    const { samplesMetres, sampleCounts, lastSatellites, receptionSeconds, side } = this;
    const { satelliteIndex } = link.bands[0].signal.channel;
    const { rows } = link[side];
    const { pseudorangeMetres } = link.bands[0].pairs[0][side];
    const range = side === 'base' ? Quantity.baseRange : Quantity.roverRange;
    let taken = 0;
    for (let i = 0; i < size; i++) {
      if (sampleCounts[i] === SATELLITES || rows[i] < 0 || !(pseudorangeMetres[rows[i]] > 0)) continue;
      if (lastSatellites[i] === satelliteIndex) continue;
      lastSatellites[i] = satelliteIndex;
      const metres = pseudorangeMetres[rows[i]] - link.model.at(range, receptionSeconds[i]);
      samplesMetres[SATELLITES * i + sampleCounts[i]++] = metres;
      taken++;
    }
    return taken;
  }
}
