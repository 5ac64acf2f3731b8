import type {
  AntennaCalibration,
  ImportedPositions,
  ImportedResiduals,
  Navigation,
  Observations,
} from '@stillpoint/gnss';

/** A file or archive. The name serves messages only: content decides the format. */
export interface ByteSource {
  name: string;
  sizeBytes: number;
  /** The bytes from `start` up to, but not including, `end`. */
  read(start: number, end: number): AsyncIterable<Uint8Array>;
}

/** Settles what a table of positions leaves open. */
export interface ReadOptions {
  units?: 'm' | 'cm' | 'mm';
  dateOrder?: 'dmy' | 'mdy';
  timeSystem?: 'gps' | 'utc';
}

/** What files hold. Everything with epochs arrives a day at a time, so a long file never sits in memory whole. */
export type Content =
  | { kind: 'observations'; data: Observations }
  | { kind: 'navigation'; data: Navigation }
  | { kind: 'positions'; data: ImportedPositions }
  | { kind: 'residuals'; data: ImportedResiduals }
  | { kind: 'antennas'; data: AntennaCalibration[] };

/** The quality report on one file. */
export interface FileReport {
  /** With the archives around it, as in `june.zip/base.crx.gz`. */
  file: string;
  /** `ignored` is not data that Stillpoint uses; `unreadable` is, but gave nothing. `warnings` says why. */
  kind: Content['kind'] | 'ignored' | 'unreadable';
  /** Such as "RINEX 3.04 observations, Hatanaka, gzip". */
  format: string;
  station: string | null;
  epochs: number;
  observations: number;
  first: string | null;
  last: string | null;
  /** Seconds. */
  interval: number | null;
  systems: string[];
  warnings: string[];
}
