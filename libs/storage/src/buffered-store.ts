import type { Readable } from 'node:stream';
import { allocateFresh, joined, type ObjectStore, type StoredObject } from './object-store';

/** Holds what is put, as it is, until a limit is passed. For scratch data that one thread reads back. */
export class BufferedStore implements ObjectStore {
  private readonly buffer = new Map<string, readonly Uint8Array[]>();
  private flushed?: Promise<ObjectStore>;

  constructor(
    private readonly store: ObjectStore,
    private freeBytes: number,
  ) {}

  async put(key: string, parts: readonly Uint8Array[]): Promise<void> {
    const sizeBytes = parts.reduce((sum, part) => sum + part.length, 0);
    if (sizeBytes >= this.freeBytes) return (await this.flush()).put(key, parts);
    this.freeBytes -= sizeBytes;
    this.buffer.set(key, parts);
  }

  held(key: string): readonly Uint8Array[] | undefined {
    return this.buffer.get(key);
  }

  async get(key: string, allocate = allocateFresh): Promise<Uint8Array | undefined> {
    const parts = this.buffer.get(key);
    return parts ? joined(parts, allocateFresh) : this.store.get(key, allocate);
  }

  /** Writes all that is held, and holds nothing from then on. Gives the store behind, now complete. */
  flush(): Promise<ObjectStore> {
    this.freeBytes = 0;
    return (this.flushed ??= this.writeAll());
  }

  private async writeAll(): Promise<ObjectStore> {
    for (const [key, parts] of this.buffer) await this.store.put(key, parts);
    this.buffer.clear();
    return this.store;
  }

  async putFile(key: string, path: string, options?: { isSpooled?: boolean }): Promise<void> {
    return (await this.flush()).putFile(key, path, options);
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
