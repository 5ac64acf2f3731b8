import { assignRoles } from './station-roles';
import { findStations } from './stations';

/** An observation file of receiver number `receiver`. */
function file(
  name,
  receiver,
  { marker = '', day = 1, hours = [0, 24], position = [4e6 + 50 * receiver, 0, 5e6] } = {},
) {
  const probes = {};
  for (let hour = hours[0]; hour < hours[1]; hour++) probes[`${hour * 3600} G01`] = 2e7 + 1000 * hour + receiver;
  const piece = {
    kind: 'observations',
    key: `${name}${day}`,
    day,
    markerName: marker,
    approximateEcef: position,
    probes,
  };
  return { file: name, pieces: [{ ...piece, firstSeconds: hours[0] * 3600, lastSeconds: hours[1] * 3600 - 30 }] };
}

const groups = (files) => findStations(files).map((station) => station.files.map((member) => member.file));
const roles = (files, options = {}) => {
  const { base, rover } = assignRoles(findStations(files), options);
  return [base.files[0].file, rover.files[0].file];
};

test('long and short marker names, hourly files and copies are one station', () => {
  const files = [
    file('a.rnx', 1, { marker: 'WTZR00DEU' }),
    file('copy of a.rnx', 1, { marker: 'wtzr' }),
    file('hour3.obs', 1, { marker: 'WTZR', hours: [3, 4], position: [4e6 + 53, 0, 5e6] }),
  ];
  expect(groups(files)).toHaveLength(1);
});

test.each([
  ['file name', ['aaaa0010.24o', 'aaaa0020.24o', 'bbbb0010.24o', 'bbbb0020.24o']],
  ['a numbered file name', ['rx1_20240101.obs', 'rx1_20240102.obs', 'rx2_20240101.obs', 'rx2_20240102.obs']],
  ['folder', ['north/1.obs', 'north/2.obs', 'south/1.obs', 'south/2.obs']],
  ['position', ['log1.obs', 'log2.obs', 'log3.obs', 'log4.obs']],
])('two receivers under one marker name are told apart by %s', (_, names) => {
  const files = names.map((name, index) => file(name, index >> 1, { marker: 'SITE', day: index % 2 }));
  expect(groups(files)).toEqual([names.slice(0, 2), names.slice(2)]);
});

test('identical headers are told apart by their measurements', () => {
  const position = [4e6, 0, 5e6];
  expect(groups([file('one.obs', 1, { position }), file('two.obs', 2, { position })])).toHaveLength(2);
});

describe('roles', () => {
  const pair = [file('ignf221z.23o', 1, { marker: 'IGNF' }), file('x/pana221z.23o', 2, { marker: 'Paris 2' })];

  test.each([{ base: 'paris 2' }, { base: 'PANA' }, { rover: 'ign' }])('one name settles both: %j', (options) => {
    expect(roles(pair, options)).toEqual(['x/pana221z.23o', 'ignf221z.23o']);
  });

  test('names that say so make the base evident', () => {
    expect(roles([file('a.obs', 1, { marker: 'A' }), file('site_base.obs', 2, { marker: 'B' })])).toEqual([
      'site_base.obs',
      'a.obs',
    ]);
  });

  test.each([
    [{}, 'Name the base with --base. Stations found: IGNF, Paris 2.'],
    [{ base: 'nope' }, '--base nope matches no station. Stations found: IGNF, Paris 2.'],
    [{ base: 'IGNF', rover: 'ignf' }, 'both name IGNF'],
  ])('%j lists the stations', (options, message) => {
    expect(() => roles(pair, options)).toThrow(message);
  });

  test('a third station needs the rover named', () => {
    expect(() => roles([...pair, file('c.obs', 3, { marker: 'C' })], { base: 'PANA' })).toThrow('Name the rover');
  });
});
