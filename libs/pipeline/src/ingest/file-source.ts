import type { ByteSource } from '@stillpoint/formats';
import { InputError } from '@stillpoint/gnss';
import { open } from 'node:fs/promises';

const CHUNK_BYTES = 2 ** 20;
const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EACCES: 'permission is denied',
  ELOOP: 'its symbolic links form a loop',
};

export function cannotRead(path: string, error: unknown): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return error instanceof InputError ? error : new InputError(`Cannot read ${path}: ${CAUSES[code] ?? message}.`);
}

/** A local file. It fills its chunks again where it can, since fresh memory costs more than reading does. */
export function fileSource({ path, name, sizeBytes }: { path: string; name: string; sizeBytes: number }): ByteSource {
  const issued = new WeakSet<Uint8Array>();
  let spare: Uint8Array | undefined;

  async function* chunksOf(start: number, end: number): AsyncIterable<Uint8Array> {
    const file = await open(path);
    try {
      for (let position = start; position < end;) {
        const length = Math.min(CHUNK_BYTES, end - position);
        const chunk = spare?.length === length ? spare : Buffer.allocUnsafeSlow(length);
        spare = undefined;
        const { bytesRead } = await file.read(chunk, 0, length, position);
        if (bytesRead === 0) return;
        position += bytesRead;
        issued.add(chunk);
        yield bytesRead === length ? chunk : chunk.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  }

  return {
    name,
    sizeBytes,
    async *read(start, end) {
      try {
        yield* chunksOf(start, end);
      } catch (error) {
        throw cannotRead(path, error);
      }
    },
    recycle(chunk) {
      if (issued.delete(chunk)) spare = chunk;
    },
  };
}
