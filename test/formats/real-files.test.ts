import { bytesSource, readSource } from '@stillpoint/formats';
import { distance, formatTime, LocalFrame, Orbits, SECONDS_PER_DAY } from '@stillpoint/gnss';
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { readFolder } from '../baseline/real-data';
import { describeWithRealData, realData } from '../support/requirements';

async function readFile(...path) {
  const pieces = [];
  const source = bytesSource(path.at(-1), readFileSync(realData(...path)));
  const [report] = await readSource(source, {}, async ({ data }) => void pieces.push(data));
  return { report, pieces };
}

function textOf(...path) {
  const bytes = readFileSync(realData(...path));
  return (path.at(-1).endsWith('.gz') ? gunzipSync(bytes) : bytes).toString('latin1');
}

/** Counted without the readers. */
const linesMatching = (pattern, ...path) => textOf(...path).match(pattern).length;

describeWithRealData('real files', () => {
  test.each([
    'ACOR00ESP_R_20213550000_01D_30S_MO.crx',
    'AJAC3550.21D',
    'DUTH0630.22D',
    'VLNS0010.22D',
    'aopr0010.17d',
    'delf0010.21d',
    'wsra0010.21d',
  ])('Hatanaka %s equals its original', async (name) => {
    const originalName = name.replace(/crx$/, 'rnx').replace(/D$/, 'O').replace(/d$/, 'o');
    const [compact, original] = [await readFile('formats/crinex', name), await readFile('formats/obs', originalName)];
    expect(compact.pieces).toEqual(original.pieces);
    expect(compact.report.epochs).toBe(
      linesMatching(/^(> \d{4}| \d\d)( [ \d]\d){5}\.\d{7} {2}0/gm, 'formats/obs', originalName),
    );
  });

  test('every file reads, with no warning of damage', async () => {
    const kinds = {};
    for (const folder of readdirSync(realData('formats'))) {
      for (const name of readdirSync(realData('formats', folder))) {
        const { report } = await readFile('formats', folder, name);
        expect([name, ...report.warnings.filter((warning) => /left out|damaged|cut short/.test(warning))]).toEqual([
          name,
        ]);
        kinds[report.kind] = (kinds[report.kind] ?? 0) + 1;
      }
    }
    expect(kinds).toEqual({ observations: 16, navigation: 10, positions: 12, residuals: 1 });
  });

  test.each([
    [
      'formats/crinex/KMS300DNK_R_20221591000_01H_30S_MO.crx',
      { station: 'KMS3', first: '2022-06-08T10:00:00.000', interval: 30 },
    ],
    ['formats/compressed/ab430140.18o.zip', { station: 'AB43', epochs: 9, interval: 15 }],
    ['formats/compressed/brdc2800.15n.Z', { observations: 420, satellites: 32 }],
    ['formats/sp3/emr08874.sp3', { epochs: 96, observations: 96 * 25, first: '1997-01-09T00:00:00.000' }],
    ['formats/sp3/Sta21114.sp3.gz', { epochs: 97, observations: 97 * 121, systems: [...'GRECJ'] }],
    ['formats/nmea/pixel6.nmea', { epochs: 48, first: '2023-11-07T23:43:15.000', fixedShare: 0 }],
    ['formats/pos/kin_2021210_ccj2', { station: 'ccj2', epochs: 120, first: '2021-07-29T00:00:00.000' }],
  ])('%s', async (path, facts) => {
    expect((await readFile(path)).report).toMatchObject(facts);
  });

  test.each([
    ['127', '2024-05-06'],
    ['128', '2024-05-07'],
  ])('nya1 day %s is whole, and its orbits explain its ranges', async (day, date) => {
    const contents = await readFolder(realData('nya1'), `2024${day}`);
    const { station, seconds, tracks, ...piece } = contents.find(({ kind }) => kind === 'observations').data;
    expect([seconds.length, formatTime(piece.day, seconds[2879])]).toEqual([2880, `${date}T23:59:30.000`]);

    const orbits = new Orbits({
      ephemerides: contents.flatMap(({ data }) => data.ephemerides ?? []),
      preciseOrbits: [],
    });
    const state = new Float64Array(4);
    // The last epoch depends on every Hatanaka difference of its arcs.
    const misfits = tracks.flatMap(({ satellite, epochIndex, signals }) => {
      const orbit = orbits.select(satellite, piece.day, seconds[2879]);
      const range = signals[0].pseudorangeMetres.at(-1);
      if (epochIndex.at(-1) !== 2879 || !orbit || !range) return [];
      orbit.stateAt(piece.day, seconds[2879] - range / 299_792_458, state);
      return range + 299_792_458 * state[3] - distance([...state], station.approximateEcef);
    });
    expect(misfits.length).toBeGreaterThan(12);
    // The atmosphere and the Earth's rotation are not modelled here.
    expect(Math.max(...misfits) - Math.min(...misfits)).toBeLessThan(60);
  });

  test('each of RTKLIB’s output forms gives the same series, within its resolution', async () => {
    const contents = await readFolder(realData('formats/pos-generated'));
    const series = contents.map(({ name, data }) => ({ name, ...(data.positions ?? data) }));
    const reference = series.find(({ name }) => name === 'xyz_hms.pos');
    const frame = new LocalFrame(reference.baseEcef);
    const pointAt = ({ coordinatesMetres }, epoch) => coordinatesMetres.map((column) => column[epoch]);
    expect(series).toHaveLength(9);
    for (const other of series) {
      expect([other.day, other.fixed, other.satellites]).toEqual([
        reference.day,
        reference.fixed,
        reference.satellites,
      ]);
      expect([...other.seconds]).toEqual(Array.from(reference.seconds, (time) => expect.closeTo(time, 2)));
      if (other.baseEcef) expect(distance(other.baseEcef, reference.baseEcef)).toBeLessThan(0.0003);
      const apart = Array.from(other.seconds, (_, epoch) => {
        const point = pointAt(other, epoch);
        return distance(other.frame === 'enu' ? frame.toEcef(point) : point, pointAt(reference, epoch));
      });
      // NMEA has two heights to 1 mm, and 0.00001″ is 0.3 mm. The others have three coordinates to 0.1 mm.
      const resolution = other.name.endsWith('nmea') ? 0.0011 : other.name.includes('dms') ? 0.0003 : 0.0002;
      expect(Math.max(...apart)).toBeLessThan(resolution);
    }
  });

  test('broadcast positions agree with SP3 on wettzell, for each system', async () => {
    const [broadcast] = (await readFile('wettzell/ESBC00DNK_R_20201770000_01D_MN.rnx.gz')).pieces;
    const [precise] = (await readFile('wettzell/GBM0MGXRAP_20201770000_01D_05M_ORB_120epoch.sp3')).pieces;
    const orbits = new Orbits(broadcast);
    const state = new Float64Array(4);
    const worstMetres = {};
    for (const { satellite, times, ecefMetres } of precise.preciseOrbits) {
      const group = /^C(0[1-5]|59|6\d)/.test(satellite) ? 'geostationary' : satellite[0];
      times.forEach((time, sample) => {
        const [day, seconds] = [Math.floor(time / SECONDS_PER_DAY), time % SECONDS_PER_DAY];
        const orbit = orbits.select(satellite, day, seconds);
        if (!orbit) return;
        orbit.stateAt(day, seconds, state);
        const metres = distance([...state], [...ecefMetres.subarray(3 * sample, 3 * sample + 3)]);
        worstMetres[group] = Math.max(worstMetres[group] ?? 0, metres);
      });
    }
    const { geostationary, ...others } = worstMetres;
    expect(Object.keys(others).sort()).toEqual([...'CEGJR']);
    expect(Math.max(...Object.values(others))).toBeLessThan(10);
    expect(geostationary).toBeLessThan(30);
  });
});
