import type { Observations } from '@stillpoint/gnss';
import { Warnings } from '../reading';
import { LineSplitter } from '../text/line-splitter';
import { type EpochSink, ObservationParser } from './observation-parser';
import { PieceBuilder } from './piece-builder';

/** Reads RINEX observations, plain or Hatanaka, from a pipe or a growing file. */
export class ObservationStream {
  private readonly found = new Warnings();
  private readonly epochs: Observations[] = [];
  private readonly parser: ObservationParser;
  private readonly splitter: LineSplitter;

  constructor() {
    const builder = new PieceBuilder((epoch) => this.epochs.push(epoch), this.found);
    const eachEpoch: EpochSink = {
      add(epoch, header) {
        builder.add(epoch, header);
        builder.flush();
      },
      flush: () => builder.flush(),
    };
    this.parser = new ObservationParser(eachEpoch, this.found);
    this.splitter = new LineSplitter(this.parser);
  }

  get warnings(): string[] {
    return this.found.list();
  }

  /**
   * Takes any number of bytes, and returns the epochs that they complete, each as `Observations` of one epoch.
   * @throws InputError where the header is unusable or a line is too long
   */
  push(bytes: Uint8Array): Observations[] {
    this.splitter.push(bytes);
    return this.epochs.splice(0);
  }

  /** Returns a last epoch that lacks only its line ending. @throws InputError where the header never ended */
  end(): Observations[] {
    this.splitter.end();
    this.parser.end();
    return this.epochs.splice(0);
  }
}
