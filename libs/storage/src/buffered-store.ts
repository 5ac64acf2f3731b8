import type { Readable } from 'node:stream';
import type { ObjectStore, StoredObject } from './object-store';

/** Holds what is put, as it is and up to a limit, in front of a store. For scratch data that one thread reads back. */
export class BufferedStore implements ObjectStore {
  private readonly buffer = new Map<string, readonly Uint8Array[]>();

  constructor(
    private readonly store: ObjectStore,
    private freeBytes: number,
  ) {}

  async put(key: string, parts: readonly Uint8Array[]): Promise<void> {
    const sizeBytes = parts.reduce((sum, part) => sum + part.length, 0);
    this.buffer.delete(key);
    if (sizeBytes >= this.freeBytes) return this.store.put(key, parts);
    this.freeBytes -= sizeBytes;
    this.buffer.set(key, parts);
  }

  held(key: string): readonly Uint8Array[] | undefined {
    return this.buffer.get(key);
  }

  async get(key: string): Promise<Uint8Array | undefined> {
    const parts = this.buffer.get(key);
    return parts ? new Uint8Array(Buffer.concat(parts)) : this.store.get(key);
  }

  /** Writes all that is held, and holds nothing from then on. Returns the store behind, now complete. */
  async flush(): Promise<ObjectStore> {
    this.freeBytes = 0;
    for (const [key, parts] of [...this.buffer]) {
      await this.store.put(key, parts);
      this.buffer.delete(key);
    }
    return this.store;
  }

  async putFile(key: string, path: string): Promise<void> {
    return (await this.flush()).putFile(key, path);
  }

  async read(key: string, range?: { start: number; end: number }): Promise<Readable> {
    return (await this.flush()).read(key, range);
  }

  async stat(key: string): Promise<StoredObject | undefined> {
    return (await this.flush()).stat(key);
  }

  async *list(prefix: string): AsyncIterable<StoredObject> {
    yield* (await this.flush()).list(prefix);
  }

  async delete(key: string): Promise<void> {
    return (await this.flush()).delete(key);
  }
}
