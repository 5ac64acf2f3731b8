import { gzipSync } from 'node:zlib';
import { bytesSource, readSource } from '..';
import { LIMITS } from '../limits';
import { compress, tar, zip } from '../testing/archives';
import { lines, read, rowsOf } from '../testing/read';
import { END_OF_HEADER, epoch3, HATANAKA_3, rinex3, types3, versionLine } from '../testing/samples';

const TABLE = lines('time,east,north,up', '2024-03-15 12:00:00,1.11111111,2,3');
const MEBIBYTE = 2 ** 20;
const refusal = (message) => ({ name: 'InputError', message: expect.stringMatching(message) });

test.each([
  ['gzip', 'file', (data) => gzipSync(data)],
  ['gzip', 'file', (data) => Buffer.concat([gzipSync(data.slice(0, 300)), gzipSync(data.slice(300))])],
  ['zip', 'file/day/a.txt', (data) => zip({ 'day/a.txt': data })],
  ['tar', 'file/a', (data) => tar([['./a', data]])],
  ['tar, gzip', 'file/a', (data) => gzipSync(tar([['a', data]]))],
  ['gzip, zip, tar, gzip', 'file/a/b', (data) => gzipSync(tar([['a', zip({ b: gzipSync(data) })]]))],
])('Hatanaka in %s is recognised by content alone', async (layers, file, pack) => {
  const { pieces, reports } = await read(pack(HATANAKA_3.compact));
  expect(pieces).toEqual((await read(HATANAKA_3.original)).pieces);
  expect(reports).toMatchObject([{ file, format: `RINEX 3.04 observations, Hatanaka, ${layers}`, warnings: [] }]);
});

test('Unix compress is read, with codes that name the entry they define', async () => {
  expect(rowsOf((await read(compress(TABLE))).pieces)).toEqual([['2024-03-15T12:00:00.000', 1.111111, 2, 3]]);
});

test('stray files are listed as ignored, each with its reason', async () => {
  const { reports } = await read(
    tar([
      ['README', 'Data of March 2024.\n'],
      ['__MACOSX/._a.csv', Buffer.from('0005160700020000', 'hex')],
      ['roof0750.24m', lines(versionLine('2.11', 'METEOROLOGICAL DATA', ''), END_OF_HEADER)],
      ['empty', ''],
      ['link', '', '2'],
      ['old.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
      ['a.csv', TABLE],
    ]),
  );
  const reasons = ['not GNSS', 'not GNSS', 'meteorological', 'empty', 'link', 'as xlsx or CSV'];
  expect(reports).toMatchObject([
    ...reasons.map((reason) => ({ kind: 'ignored', warnings: [expect.stringContaining(reason)] })),
    { kind: 'positions' },
  ]);
});

test('a file over several days comes a day at a time', async () => {
  const epochs = ['15', '16', '17'].map((day) => lines(epoch3(0, { G05: [2e7] })).replace(' 15 ', ` ${day} `));
  const { pieces } = await read(rinex3(types3('G', ['C1C'])) + epochs.join(''));
  expect(pieces.map(({ day }) => day)).toEqual([16_140, 16_141, 16_142]);
});

describe('damage', () => {
  const long = rinex3(
    types3('G', ['C1C']),
    Array.from({ length: 2000 }, (_, step) => epoch3(step / 40, { G05: [2e7 + step ** 2] })),
  );

  test('what precedes the cut in a gzip file is kept, with a warning', async () => {
    const packed = gzipSync(long);
    const { report } = await read(packed.subarray(0, packed.length >> 1));
    expect(report.epochs).toBeGreaterThan(800);
    expect(report.warnings[0]).toMatch(/gzip data is damaged or cut short/);
  });

  test('a wrong checksum in a zip file spoils only its member', async () => {
    const packed = zip({ a: TABLE, b: TABLE }, 0);
    packed[packed.indexOf('1.1111')] ^= 2;
    expect((await read(packed)).reports.map(({ warnings }) => warnings)).toEqual([
      [expect.stringContaining('checksum')],
      [],
    ]);
  });

  test('an archive of another kind says what to do', async () => {
    const { report } = await read(Buffer.from('377abcaf271c', 'hex'));
    expect(report).toMatchObject({
      kind: 'unreadable',
      warnings: ['7z archives are not read: unpack it, or use gzip, zip or tar'],
    });
  });

  test('a failure of the source or of the consumer is not taken for damage', async () => {
    const failure = new Error('the disk is gone');
    const source = bytesSource('file', gzipSync(tar([['a', TABLE]])));
    await expect(readSource(source, {}, () => Promise.reject(failure))).rejects.toBe(failure);
    async function* failing() {
      yield gzipSync(long).subarray(0, 2000);
      throw failure;
    }
    await expect(readSource({ ...source, read: failing }, {}, async () => undefined)).rejects.toBe(failure);
  });
});

describe('limits', () => {
  test.each([
    ['zip', zip({ good: TABLE, '../evil': TABLE })],
    ['zip with backslashes', zip({ 'a\\..\\..\\evil': TABLE })],
    ['tar', tar([['a/../../evil', TABLE]])],
    ['zip in a tar.gz', gzipSync(tar([['a', zip({ '../evil': TABLE })]]))],
  ])('a name that points outside a %s refuses the source', async (_, packed) => {
    await expect(read(packed)).rejects.toMatchObject(refusal(/^file is refused: the name ".*evil" points outside/));
  });

  test('gzip that expands without end is refused', async () => {
    const filler = gzipSync(`% ${'x'.repeat(60_000)}\n`.repeat(16));
    const bomb = gzipSync(Buffer.concat([gzipSync('%  GPST  x-ecef(m)\n'), ...Array(10_000).fill(filler)]));
    await expect(read(bomb)).rejects.toMatchObject(refusal(/expands past \d+ MiB/));
  });

  test('a zip file is refused by the sizes it declares, and cannot pass them', async () => {
    const declaring = (bytes) => {
      const packed = zip({ a: TABLE.repeat(10_000) });
      packed.writeUInt32LE(bytes, packed.lastIndexOf('PK\x01\x02') + 24);
      return packed;
    };
    await expect(read(declaring(2000 * MEBIBYTE))).rejects.toMatchObject(refusal(/expands past/));
    expect((await read(declaring(100))).report).toMatchObject({
      kind: 'unreadable',
      warnings: [expect.stringContaining('too many bytes')],
    });
  });

  test('nesting is read up to the limit, and refused past it', async () => {
    const nested = (depth) => (depth === 0 ? TABLE : gzipSync(nested(depth - 1)));
    expect((await read(nested(LIMITS.nesting))).report.epochs).toBe(1);
    await expect(read(nested(LIMITS.nesting + 1))).rejects.toMatchObject(refusal(/nested more than 8 deep/));
  });

  test('too many entries are refused', async () => {
    const folder = tar([['a/', '', '5']]).subarray(0, 512);
    await expect(read(Buffer.alloc(512 * (LIMITS.entries + 1), folder))).rejects.toMatchObject(
      refusal(/more than 100000 entries/),
    );
  });

  test.each([
    [TABLE + 'x'.repeat(LIMITS.lineBytes + 1), 'line 3 is longer than the limit of 65536 bytes'],
    [rinex3(types3('G', Array(LIMITS.observationTypes + 1).fill('C1C'))), 'limit of 200 observation types'],
    [
      lines(
        'mjd,e,n,u',
        Array.from({ length: LIMITS.pieces + 1 }, (_, day) => `${50_000 + day},1,2,3`),
      ),
      'limit of 10000 days',
    ],
  ])('a file past limit %# is read no further, and says why', async (text, message) => {
    expect((await read(text)).warnings[0]).toContain(message);
  });
});
