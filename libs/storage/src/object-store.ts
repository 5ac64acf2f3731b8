import type { Readable } from 'node:stream';

export interface StoredObject {
  key: string;
  sizeBytes: number;
  modifiedAt: Date;
}

export type Allocate = (sizeBytes: number) => Uint8Array;
export const allocateFresh: Allocate = (sizeBytes) => Buffer.allocUnsafeSlow(sizeBytes);

/** The parts end to end. */
export function joined(parts: readonly Uint8Array[], allocate: Allocate): Uint8Array {
  const bytes = allocate(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

/** Objects under slash-separated keys. A write is atomic: a reader sees the whole object or none. */
export interface ObjectStore {
  /** Stores the parts end to end. */
  put(key: string, parts: readonly Uint8Array[]): Promise<void>;
  /** @param isSpooled the file will not be written to again, so the store may keep it in place of a copy */
  putFile(key: string, path: string, options?: { isSpooled?: boolean }): Promise<void>;
  /**
   * Undefined where there is no such object. The bytes start on an 8-byte boundary, so typed arrays can view them.
   * @param allocate gives the memory for them, on such a boundary
   */
  get(key: string, allocate?: Allocate): Promise<Uint8Array | undefined>;
  /** The very parts that were put, where the store still has them in memory. They must not be changed. */
  held?(key: string): readonly Uint8Array[] | undefined;
  /** The bytes from `start` up to, but not including, `end`. */
  read(key: string, range?: { start: number; end: number }): Promise<Readable>;
  stat(key: string): Promise<StoredObject | undefined>;
  list(prefix: string): AsyncIterable<StoredObject>;
  /** Deleting what is not there is no error. */
  delete(key: string): Promise<void>;
}
