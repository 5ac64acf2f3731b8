import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zip } from '../../libs/formats/src/testing/archives';
import { lines } from '../../libs/formats/src/testing/read';
import { HATANAKA_3 } from '../../libs/formats/src/testing/samples';
import { stillpoint, temporaryFolder } from '../support/cli';
import { folderContents, processInto } from '../support/results';

const root = temporaryFolder();

function write(name, content) {
  const path = join(root, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

describe('inspect', () => {
  const folder = dirname(write('campaign/day.zip', zip({ 'roof.crx.gz': gzipSync(HATANAKA_3.compact) })));
  write('campaign/notes\u001b[2J', 'Installed in March.\n');

  test('--json gives an object for each file in folders and archives', async () => {
    const { status, stdout } = await stillpoint(['inspect', folder, '--json']);
    const span = { first: '2024-03-15T12:00:00.000', last: '2024-03-15T12:00:40.000', interval: 10 };
    expect(JSON.parse(stdout)).toMatchObject([
      {
        file: 'day.zip/roof.crx.gz',
        kind: 'observations',
        station: null,
        epochs: 5,
        observations: 8,
        ...span,
        systems: ['G'],
        warnings: [],
      },
      { kind: 'ignored', epochs: 0, first: null, warnings: ['not GNSS data'] },
    ]);
    expect(status).toBe(0);
  });

  test('the text names the format, span and signals, and no name can steer the terminal', async () => {
    const { stdout } = await stillpoint(['inspect', folder]);
    expect(stdout).toMatch(/Format +RINEX 3.04 observations, Hatanaka, gzip, zip\n/);
    expect(stdout).toMatch(/Span +2024-03-15 12:00:00 to 2024-03-15 12:00:40 GPS time\n +Epochs +5, every 10 s\n/);
    expect(stdout).toMatch(/G 1C +2 +7 +8 +2 +none\n/);
    expect(stdout).toContain('notes\uFFFD[2J\n  Ignored     not GNSS data');
  });

  test('an ambiguous table fails with the option that settles it', async () => {
    const table = write('table.csv', lines('time,e,n,u', '01/02/2024 12:00,1,2,3'));
    expect(await stillpoint(['inspect', table])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: table.csv: line 2: .*--date-order/),
    });
    const { stdout } = await stillpoint(['inspect', table, '--json', '--date-order', 'mdy', '--time-system', 'utc']);
    expect(JSON.parse(stdout)[0].first).toBe('2024-01-02T12:00:18.000');
    expect((await stillpoint(['inspect', table, '--units', 'feet'])).status).toBe(2);
  });

  test('a refused archive writes nothing, and does not hide other files', async () => {
    const archive = write('inner/bad.zip', zip({ '../escaped': 'text' }));
    const { status, stdout, stderr } = await stillpoint(['inspect', archive, folder, '--json']);
    expect(JSON.parse(stdout).map(({ kind }) => kind)).toEqual(['unreadable', 'observations', 'ignored']);
    expect([status, stderr]).toEqual([
      1,
      'error: bad.zip is refused: the name "../escaped" points outside the archive\n',
    ]);
    expect(existsSync(join(root, 'escaped'))).toBe(false);
  });
});

test('a table as a German spreadsheet saves it is processed to the same series as the clean one', async () => {
  const rows = ['15', '16'].flatMap((day) =>
    Array.from({ length: 120 }, (_, minute) => ({
      day,
      clock: `${10 + Math.floor(minute / 60)}:${String(minute % 60).padStart(2, '0')}:00`,
      metres: [1234.5, -2, 3].map((value, axis) => (value + 0.004 * Math.sin(minute / (5 + axis))).toFixed(4)),
    })),
  );
  const clean = lines(
    'time,east,north,up',
    rows.map(({ day, clock, metres }) => `2024-03-${day}T${clock},${metres}`),
  );
  const saved = lines(
    'Brücke;;;;',
    '',
    'Date;Time;East [m];North [m];Up [m]',
    rows.map(({ day, clock, metres }) => `${day}.03.2024;${clock};${metres.join(';').replaceAll('.', ',')}`),
  );
  const seriesFrom = async (name, content) => {
    const { out } = await processInto(join(root, `${name}-out`), [
      write(name, content),
      '--methods',
      'raw,stacking',
      '--jobs',
      '1',
    ]);
    return folderContents(join(out, 'series'));
  };
  const expected = await seriesFrom('clean.csv', clean);
  expect(expected['raw/2024-03-16.csv']).toContain('2024-03-16T10:00:00.000,1234.50000,-2.00000,3.00000');
  expect(await seriesFrom('saved.csv', Buffer.from(saved.replaceAll('\n', '\r\n'), 'latin1'))).toEqual(expected);
});
