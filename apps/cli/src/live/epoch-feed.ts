import { ObservationStream } from '@stillpoint/formats';
import { InputError, type Observations } from '@stillpoint/gnss';
import { cannotRead } from '@stillpoint/pipeline';
import { constants, openSync, statSync } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';

const CHUNK_BYTES = 2 ** 16;
const POLL_MILLISECONDS = 100;

/** One file's bytes. When following, it ends only once the path names another file, or a shorter one. */
async function* fileBytes(path: string, follows: boolean): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  try {
    const { ino } = await file.stat();
    for (let position = 0, isLast = !follows; ;) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
      position += bytesRead;
      if (bytesRead > 0) yield buffer.subarray(0, bytesRead);
      else if (isLast) return;
      else {
        await sleep(POLL_MILLISECONDS);
        const now = await stat(path).catch(() => undefined);
        isLast = now !== undefined && (now.ino !== ino || now.size < position);
      }
    }
  } finally {
    await file.close();
  }
}

/** A pipe is read as a socket, since a blocking read could not be given up when the other receiver's data ends. */
function openPipe(path: string): Readable | undefined {
  if (path === '-') return process.stdin;
  if (!statSync(path).isFIFO()) return undefined;
  return new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
}

/** One receiver's epochs, as they arrive. */
export class EpochFeed {
  private stream = new ObservationStream();
  private readonly pipe: Readable | undefined;
  private readonly epochs = this.read();

  constructor(
    private readonly path: string,
    private readonly follows: boolean,
  ) {
    try {
      this.pipe = openPipe(path);
    } catch (error) {
      throw cannotRead(path, error);
    }
  }

  get warnings(): string[] {
    return this.stream.warnings.map((warning) => `${this.path}: ${warning}`);
  }

  /** Undefined at the end. */
  async next(): Promise<Observations | undefined> {
    return (await this.epochs.next()).value;
  }

  async close(): Promise<void> {
    this.pipe?.destroy();
    await this.epochs.return(undefined);
  }

  private async *read(): AsyncGenerator<Observations, undefined> {
    try {
      do {
        this.stream = new ObservationStream();
        const chunks: AsyncIterable<Uint8Array> = this.pipe ?? fileBytes(this.path, this.follows);
        for await (const chunk of chunks) yield* this.stream.push(chunk);
        // An epoch without its line ending may have been cut in the middle of a number, so it is not used.
        this.stream.end();
      } while (this.follows && !this.pipe);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`${this.path}: ${error.message}`)
        : cannotRead(this.path, error);
    }
  }
}
