import { read } from '../testing/read';
import { sp3 } from '../testing/samples';

const NOON = 2305 * 604_800 + 475_200;
const MODERN = sp3('d', 'GPS', ['G01', 'E02']);

test.each([
  ['a', 'ccc', ['  1', '  2'], 'G02', 0],
  ['b', 'ccc', ['G01', 'R02'], 'R02', 0],
  ['c', 'UTC', ['G 1', 'R 2'], 'R02', 18],
  ['d', 'BDT', ['G01', 'C02'], 'C02', 14],
  ['d', 'TAI', ['G01', 'E02'], 'E02', -19],
])(
  'SP3-%s in %s time gives metres, seconds and GPS time, without unknown values',
  async (version, system, names, second, lag) => {
    const { pieces, report } = await read(sp3(version, system, names));
    const [one, two] = pieces[0].preciseOrbits;
    expect([one.satellite, two.satellite]).toEqual(['G01', second]);
    expect([[...one.times], [...two.times]]).toEqual([[NOON + lag, NOON + lag + 900], [NOON + lag + 900]]);
    expect([...one.ecefMetres]).toEqual(
      [15216987.064, -21732838.988, 1335487.66, 15.3e6, -21.6e6, 1.5e6].map((metres) => expect.closeTo(metres, 6)),
    );
    expect([...one.clockSeconds]).toEqual([expect.closeTo(10.5e-6, 15), NaN]);
    expect(report).toMatchObject({ format: `SP3-${version} orbits`, interval: 900, warnings: [] });
  },
);

test.each([
  ['a damaged time', MODERN.replace('12 15', '12 x5'), /^line 11: an epoch with a damaged time/],
  ['a damaged epoch mark', MODERN.replace('*  2024  3 15 12 15', '?  2024  3 15 12 15'), /^line 11: a damaged line/],
  ['a cut', MODERN.slice(0, MODERN.indexOf('1500.0') + 2), /^line 12: a damaged position/],
])('after %s, no position gets a wrong time or value', async (_, text, warning) => {
  const { pieces, warnings } = await read(text);
  expect(pieces[0].preciseOrbits.map(({ times, ecefMetres }) => [...times, Math.round(ecefMetres[0])])).toEqual([
    [NOON, 15_216_987],
  ]);
  expect(warnings[0]).toMatch(warning);
});
