import fc from 'fast-check';
import { readSource } from '../read-source';
import { regularFields } from './regular-fields';

const label = (text, name) => text.padEnd(60) + name;
const field = (value) => (value === null ? '' : value.toFixed(3)).padStart(14) + '  ';
const TYPES = 7;

function rinex(version, epochs, ending) {
  const header =
    version === 3
      ? [label('G    7 C1C L1C D1C S1C C2W L2W S2W', 'SYS / # / OBS TYPES')]
      : [label('     7    C1    L1    D1    S1    P2    L2    S2', '# / TYPES OF OBSERV')];
  const body = epochs.flatMap((records, second) => {
    const names = records.map((_, i) => `G0${i + 1}`);
    const time = ` ${second}.0000000  0  ${records.length}`;
    const lines = records.map((values) => values.map(field).join(''));
    return version === 3
      ? [`> 2024 03 04 00 00 ${time}`, ...lines.map((line, i) => (names[i] + line).trimEnd())]
      : [
          ` 24  3  4  0  0 ${time}${names.join('')}`,
          ...lines.flatMap((line) => [line.slice(0, 80), line.slice(80).trimEnd()]),
        ];
  });
  const first = label(`     ${version}.00           OBSERVATION DATA    G`, 'RINEX VERSION / TYPE');
  return Buffer.from([first, ...header, label('', 'END OF HEADER'), ...body, ''].join(ending));
}

async function readInChunks(bytes, chunkBytes) {
  const contents = [];
  async function* read() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  const reports = await readSource(
    { name: 'a', sizeBytes: bytes.length, read },
    {},
    async (content) => void contents.push(content),
  );
  return { reports, contents };
}

test('the kernel runs here', () => expect(regularFields).toBeDefined());

// A chunk shorter than a line is never read ahead, so the general way serves as the oracle.
test('reading ahead gives the values and warnings of the general way, also in damaged files', async () => {
  const thousandths = fc.oneof(
    fc.bigInt(-999_999_999_999n, 9_999_999_999_999n).map(Number),
    fc.integer({ min: -999, max: 60_000 }),
  );
  const record = fc.array(fc.option(thousandths.map((count) => count / 1000)), { minLength: TYPES, maxLength: TYPES });
  const epochs = fc.array(fc.array(record, { minLength: 1, maxLength: 5 }), { minLength: 3, maxLength: 6 });
  const damage = fc.array(fc.tuple(fc.nat(5000), fc.constantFrom(...' 07-+.:/!e\t\r\n>\xb5')), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(2, 3),
      epochs,
      fc.constantFrom('\n', '\r\n'),
      damage,
      async (version, values, ending, changes) => {
        const bytes = rinex(version, values, ending);
        const start = bytes.indexOf('END OF HEADER') + 15;
        for (const [at, character] of changes) bytes[start + (at % (bytes.length - start))] = character.charCodeAt(0);
        expect(await readInChunks(bytes, bytes.length)).toEqual(await readInChunks(bytes, 61));
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});
