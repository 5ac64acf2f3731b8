import { randomBytes, randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../../test/support/cli';
import { describeWithRedisAndS3 } from '../../../test/support/service';
import { openStore, prepareStore } from './open-store';

const scratch = temporaryFolder();
const textOf = async (stream) => Buffer.concat(await stream.toArray()).toString();

async function keysOf(store, prefix) {
  const keys = [];
  for await (const { key } of store.list(prefix)) keys.push(key);
  return keys.sort();
}

function behavesAsAStore(config) {
  let store;
  beforeAll(() => prepareStore(config));
  beforeEach(async () => (store = await openStore({ ...config, prefix: `${randomUUID()}/` })));

  test('returns what was put, aligned for typed arrays', async () => {
    await store.put('a/b', [Buffer.from('one '), Buffer.from('two')]);
    const bytes = await store.get('a/b');
    expect(Buffer.from(bytes).toString()).toBe('one two');
    expect(bytes.byteOffset % 8).toBe(0);
    const { key, sizeBytes, modifiedAt } = await store.stat('a/b');
    expect({ key, sizeBytes }).toEqual({ key: 'a/b', sizeBytes: 7 });
    expect(Math.abs(Date.now() - modifiedAt)).toBeLessThan(60_000);
  });

  test('reads a range that excludes its end', async () => {
    await store.put('digits', [Buffer.from('0123456789')]);
    expect(await textOf(await store.read('digits', { start: 0, end: 1 }))).toBe('0');
    expect(await textOf(await store.read('digits', { start: 3, end: 7 }))).toBe('3456');
    expect(await textOf(await store.read('digits', { start: 4, end: 4 }))).toBe('');
    expect(await textOf(await store.read('digits'))).toBe('0123456789');
  });

  test.each([0, 1000, 17 << 20])('stores a file of %i bytes', async (size) => {
    const [path, bytes] = [join(scratch, randomUUID()), randomBytes(size)];
    writeFileSync(path, bytes);
    await store.putFile('file', path);
    expect(bytes.equals(await store.get('file'))).toBe(true);
  });

  test('keeps a spooled file after it is removed, and a copied one after it is changed', async () => {
    const [spooled, copied] = [join(scratch, randomUUID()), join(scratch, randomUUID())];
    for (const path of [spooled, copied]) writeFileSync(path, 'first');
    await store.putFile('spooled', spooled, { isSpooled: true });
    await store.putFile('copied', copied);
    rmSync(spooled);
    writeFileSync(copied, 'second');
    for (const key of ['spooled', 'copied']) expect(await textOf(await store.read(key))).toBe('first');
  });

  test('treats a missing object as absent, not as an error', async () => {
    await store.put('gone', []);
    await store.delete('gone');
    await store.delete('gone');
    expect([await store.get('gone'), await store.stat('gone')]).toEqual([undefined, undefined]);
    await expect(store.read('gone')).rejects.toThrow();
  });

  test('lists by prefix, and only within its own', async () => {
    for (const key of ['steps/a.0', 'steps/a.1', 'steps/b.0', 'up loads/é+%/c'])
      await store.put(key, [Buffer.from(key)]);
    expect(await keysOf(store, 'steps/a.')).toEqual(['steps/a.0', 'steps/a.1']);
    expect(await keysOf(store, '')).toEqual(['steps/a.0', 'steps/a.1', 'steps/b.0', 'up loads/é+%/c']);
    expect(await keysOf(await openStore({ ...config, prefix: 'other/' }), '')).toEqual([]);
    await expect(store.get('../other/x')).rejects.toThrow('leaves the store');
  });
}

describe('a folder', () => behavesAsAStore({ kind: 'folder', root: join(scratch, 'store') }));

describeWithRedisAndS3('S3', () => {
  const config = {
    kind: 's3',
    endpoint: process.env.TEST_S3_ENDPOINT,
    bucket: `test-${randomUUID()}`,
    region: 'us-east-1',
    accessKey: process.env.TEST_S3_ACCESS_KEY,
    secretKey: process.env.TEST_S3_SECRET_KEY,
  };
  behavesAsAStore(config);

  test('names the bucket and the server when its credentials are refused', async () => {
    await expect(prepareStore({ ...config, secretKey: 'wrong' })).rejects.toThrow(
      `Cannot use the bucket "${config.bucket}" at http`,
    );
  });
});
