import { type Chunks, type Peeked, peek } from '../containers/chunks';

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

function utf16Encoding(head: Buffer): string | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  // Without a mark it shows in the zero half of each ASCII character.
  const sample = head.subarray(0, 400);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (zeros[0] === 0 && zeros[1] > sample.length / 4) return 'utf-16le';
  return zeros[1] === 0 && zeros[0] > sample.length / 4 ? 'utf-16be' : undefined;
}

async function* transcoded(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
}

async function* withoutFirst(chunks: Chunks, count: number): Chunks {
  for await (const chunk of chunks) {
    yield chunk.subarray(count);
    count = Math.max(count - chunk.length, 0);
  }
}

async function* withLineFeeds(chunks: Chunks): Chunks {
  for await (const chunk of chunks) yield chunk.map((byte) => (byte === 0x0d ? 0x0a : byte));
}

/** The same text with ASCII as single bytes, no byte-order mark, and a line feed at each line's end. */
export async function plainText(file: Peeked): Promise<Peeked> {
  const encoding = utf16Encoding(file.head);
  if (encoding) file = await peek(transcoded(file.chunks, encoding));
  if (file.head.subarray(0, 3).equals(UTF8_MARK)) file = await peek(withoutFirst(file.chunks, 3));
  const hasBareReturns = file.head.includes(0x0d) && !file.head.subarray(0, -1).includes(0x0a);
  return hasBareReturns ? peek(withLineFeeds(file.chunks)) : file;
}
