import type { ByteSource } from './contents';

const CHUNK_BYTES = 2 ** 20;

export function bytesSource(name: string, bytes: Uint8Array): ByteSource {
  return {
    name,
    sizeBytes: bytes.length,
    // eslint-disable-next-line @typescript-eslint/require-await -- the interface is asynchronous
    async *read(start, end) {
      for (let at = start; at < Math.min(end, bytes.length); at += CHUNK_BYTES) {
        yield bytes.subarray(at, Math.min(at + CHUNK_BYTES, end));
      }
    },
  };
}
