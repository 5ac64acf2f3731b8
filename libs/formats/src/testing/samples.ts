import { labelled, lines } from './read';

/** An observation's 16 columns: a value, or a value with its loss-of-lock and strength digits. */
function field(cell) {
  const [value, digits = ''] = [cell].flat();
  return (typeof value === 'number' ? value.toFixed(3) : (value ?? '')).padStart(14) + digits.padEnd(2);
}

export const inGroups = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, group) => items.slice(group * size, (group + 1) * size));

export const END_OF_HEADER = labelled('', 'END OF HEADER');
export const versionLine = (version, type = 'OBSERVATION DATA', system = 'M') =>
  labelled(version.padStart(9).padEnd(20) + type.padEnd(20) + system, 'RINEX VERSION / TYPE');

export const types2 = (types, count = types.length) =>
  inGroups(types, 9).map((group, line) =>
    labelled(
      String(line ? '' : count).padStart(6) + group.map((type) => type.padStart(6)).join(''),
      '# / TYPES OF OBSERV',
    ),
  );

export const types3 = (system, types, count = types.length) =>
  inGroups(types, 13).map((group, line) =>
    labelled(`${line ? '      ' : system + String(count).padStart(5)} ${group.join(' ')}`, 'SYS / # / OBS TYPES'),
  );

const clockFields = (second, flag, count) => `${second.toFixed(7).padStart(11)}  ${flag}${String(count).padStart(3)}`;

/** An epoch at 2024-03-15 12:00 and `second`. `records` holds each satellite's cells by its name. */
export function epoch2(second, records, flag = 0) {
  const names = inGroups(Object.keys(records), 12).map((group) => group.join(''));
  return [
    ` 24  3 15 12  0${clockFields(second, flag, Object.keys(records).length)}${names[0]}`,
    names.slice(1).map((group) => ' '.repeat(32) + group),
    Object.values(records).map((cells) => inGroups(cells, 5).map((group) => group.map(field).join('').trimEnd())),
  ];
}

export const epoch3 = (second, records, flag = 0) => [
  `> 2024 03 15 12 00${clockFields(second, flag, Object.keys(records).length)}`,
  Object.entries(records).map(([name, cells]) => (name + cells.map(field).join('')).trimEnd()),
];

export const rinex2 = (header, ...data) => lines(versionLine('2.11'), header, END_OF_HEADER, data);
export const rinex3 = (header, ...data) => lines(versionLine('3.04'), header, END_OF_HEADER, data);
export const crinex = (version, rinex) =>
  lines(
    labelled(`${version}                 COMPACT RINEX FORMAT`, 'CRINEX VERS   / TYPE'),
    labelled('test', 'CRINEX PROG / DATE'),
  ) + rinex;

/** G05 leaves and returns; there is a clock line, an event, a slip flag and a blank field. */
export const HATANAKA_3 = {
  compact: crinex(
    '3.0',
    rinex3(
      types3('G', ['C1C', 'L1C']),
      [
        '> 2024 03 15 12 00  0.0000000  0  2      G01G05',
        '2&1000',
        '3&20000000000 3&100000000000 &&&7',
        '3&21000000000 3&-500 &&&&',
      ],
      ['                   1              1         &&&', '20', '1000 5000   1'],
      ['                   2              2         G05', '', '100 500   &', '3&21000007000 3&2500 &&1&'],
      ['                   3', '', '10 -50', ' 250   &'],
      ['> 2024 03 15 12 00 35.0000000  4  1', labelled('a note', 'COMMENT')],
      ['> 2024 03 15 12 00 40.0000000  0  1      G01', '', '3&20000005000 3&100000020000 &&&7'],
    ),
  ),
  original: rinex3(
    types3('G', ['C1C', 'L1C']),
    epoch3(0, { G01: [20000000, [100000000, ' 7']], G05: [21000000, -0.5] }),
    epoch3(10, { G01: [20000001, [100000005, '17']] }),
    epoch3(20, { G01: [20000002.1, [100000010.5, ' 7']], G05: [21000007, [2.5, '1']] }),
    epoch3(30, { G01: [20000003.31, [100000016.45, ' 7']], G05: [null, 2.75] }),
    epoch3(40, { G01: [20000005, [100000020, ' 7']] }),
  ),
};

export const HATANAKA_1 = {
  compact: crinex(
    '1.0',
    rinex2(
      types2(['C1', 'L1']),
      ['&24  3 15 12  0  0.0000000  0  2G01G05', '2&1000', '3&20000000000 3&100000000000    7', '3&21000000000 3&-500'],
      ['                1              1   &&&', '20', '1000 5000   1'],
      ['                2              2   G05', '', '100 500   &', '3&21000007000 3&2500   1'],
      ['&                           4  1', labelled('a note', 'COMMENT')],
      ['&24  3 15 12  0 40.0000000  0  1G01', '', '3&20000005000 3&100000020000    7'],
    ),
  ),
  original: rinex2(
    types2(['C1', 'L1']),
    epoch2(0, { G01: [20000000, [100000000, ' 7']], G05: [21000000, -0.5] }),
    epoch2(10, { G01: [20000001, [100000005, '17']] }),
    epoch2(20, { G01: [20000002.1, [100000010.5, ' 7']], G05: [21000007, [2.5, '1']] }),
    epoch2(40, { G01: [20000005, [100000020, ' 7']] }),
  ),
};

const fortran = (value) =>
  (
    value
      ?.toExponential(12)
      .replace(/e([+-])(\d)$/, 'e$10$2')
      .replace('e', 'D') ?? ''
  ).padStart(19);

/** @param start the satellite and its time, as the version writes them */
export function navigationRecord(start, fields) {
  const indent = ' '.repeat(start.length - 19);
  return [
    start + fields.slice(0, 3).map(fortran).join(''),
    inGroups(fields.slice(3), 4).map((group) => indent + group.map(fortran).join('')),
  ];
}

/** The fields of a Keplerian record. Its spare ones are blank. */
export const keplerFields = ({ secondsOfWeek = 475_200, week = 2305, health = 0 } = {}) => [
  ...[-1.5e-4, -2e-12, 0],
  ...[77, -12.5, 4.5e-9, -1.25],
  ...[-6e-7, 0.0125, 8e-6, 5153.5],
  ...[secondsOfWeek, -3e-8, -2.5, 4e-8],
  ...[0.96, 225.5, -0.75, -8e-9],
  ...[-1e-10, null, week, null],
  ...[2, health, -1.1e-8, 77],
  ...[secondsOfWeek - 7200],
];

export const glonassFields = (channel = -4) => [
  -2e-5,
  1e-12,
  43_200,
  11_000,
  -2.5,
  1e-9,
  0,
  -7000,
  1.25,
  -2e-9,
  channel,
  21_900,
  1.5,
  0,
  0,
];

export const navigation3 = (...records) => lines(versionLine('3.04', 'N: GNSS NAV DATA'), END_OF_HEADER, records);

const sp3Position = (name, ...values) => `P${name}${values.map((value) => value.toFixed(6).padStart(14)).join('')}`;

export const sp3 = (version, timeSystem, [first, second]) =>
  lines(
    `#${version}P2024  3 15 12  0  0.00000000       2 ORBIT IGS20 FIT  TST`,
    '## 2305 475200.00000000   900.00000000 60384 0.5000000000000',
    `+    2   ${first}${second}`,
    `%c M  cc ${timeSystem} ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc`,
    '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
    '/* a comment',
    '*  2024  3 15 12  0  0.00000000',
    sp3Position(first, 15216.987064, -21732.838988, 1335.48766, 10.5),
    `V${first}  20298.880364 -18462.044804   1381.387685     -4.534317`,
    sp3Position(second, 0, 0, 0, 999999.999999),
    '*  2024  3 15 12 15  0.00000000',
    sp3Position(first, 15300, -21600, 1500, 999999.999999),
    sp3Position(second, -11894.853282, -12854.360033, 20471.677667, -325.25),
    'EOF',
  );

export const rtklibSolution = (columns, ...rows) =>
  lines(
    '% program   : RTKLIB ver.2.4.3',
    '% ref pos   :  0.000000000   90.000000000   100.0000',
    '%',
    `%  ${columns}   Q  ns   sde(m)`,
    rows,
  );

export const RTKLIB_STATUS = lines(
  '$POS,2305,475200.000,2,6378137.1000,1.0000,2.0000,6378137.9000,1.9000,2.9000',
  '$VELACC,2305,475200.000,2,0.0000,0.0000,0.0000',
  '$SAT,2305,475200.000,G03,1,71.9,56.9,-0.2441,-0.0012,1,50.1,1,0,1,0,0,0',
  '$SAT,2305,475200.000,G04,1,154.4,73.6,0.0000,0.0000,1,49.2,1,0,1,0,0,0',
  '$POS,2305,475230.000,1,6378137.2000,1.2000,2.2000,6378137.0100,1.0200,2.0300',
  '$CLK,2305,475230.000,1,1,2.194,0.000,0.000,0.000',
  '$SAT,2305,475230.000,G03,1,72.2,56.7,-0.2183,0.0034,1,50.2,2,0,2,0,0,0,-12.34,0.000012,0.00000',
  '$SAT,2305,475230.000,G03,2,72.2,56.7,0.1000,0.0021,1,0,2,0,2,0,0,0',
  '$SAT,2305,475230.000,G04,1,153.8,73.7,0.0000,0.0000,1,49.8,2,0,2,0,0,0',
  '$SAT,2305,475230.000,G09,1,206.1,14.6,0.0000,0.0000,0,30.9,0,0,0,1,0,0',
  '$SAT,2305,475230.000,R07,1,100.0,30.0,0.1000,0.0001,1,41.0,1,0,1,0,0,0',
);

export const PRIDE = lines(
  labelled('roof', 'STATION'),
  labelled('Kinematic   10.000000 10.000000 10.000000', 'POS MODE/PRIORI (meter)'),
  END_OF_HEADER,
  '* Mjd       Sod               X             Y             Z         Latitude        Longitude        Height            Nsat/GREC2C3J   PDOP',
  '60384  86370.00          0.1000 -6378137.2000        0.3000    0.00000271311  270.00000089832        0.2000     16 08 03 05 00 00 00   1.48',
  '60385      0.00 *        0.4000 -6378137.5000        0.6000    0.00000542622  270.00000359326        0.5000     04 04 00 00 00 00 00   9.10',
);

export const sentence = (text) =>
  `$${text}*${[...text]
    .reduce((sum, character) => sum ^ character.charCodeAt(0), 0)
    .toString(16)
    .toUpperCase()
    .padStart(2, '0')}`;

/** On the equator at 90° west, 100 m above the ellipsoid. */
export const gga = (time, quality = 4, talker = 'GN') =>
  sentence(`${talker}GGA,${time},0000.0000000,N,09000.0000000,W,${quality},12,0.8,130.000,M,-30.000,M,1.0,0000`);
export const rmc = (time, date) => sentence(`GPRMC,${time},A,0000.0000,N,09000.0000,W,0.0,,${date},,,R`);

const variations = (start, values) => start.padStart(8) + values.map((value) => value.toFixed(2).padStart(8)).join('');

export const antexAntenna = (type, serial, azimuthStep) => [
  labelled('', 'START OF ANTENNA'),
  labelled(type.padEnd(20) + serial, 'TYPE / SERIAL NO'),
  labelled(azimuthStep.toFixed(1).padStart(8), 'DAZI'),
  labelled('     0.0  90.0  45.0', 'ZEN1 / ZEN2 / DZEN'),
  labelled('   G01', 'START OF FREQUENCY'),
  labelled('      1.00     -2.00     64.00', 'NORTH / EAST / UP'),
  variations('NOAZI', [0, -4, 8]),
  azimuthStep ? [variations('0.0', [0, -2, 8]), variations('180.0', [0, -8, 16]), variations('360.0', [0, -2, 8])] : [],
  labelled('   G01', 'END OF FREQUENCY'),
  labelled('   G01', 'START OF FREQ RMS'),
  labelled('      0.10      0.10      0.10', 'NORTH / EAST / UP'),
  variations('NOAZI', [0.1, 0.1, 0.1]),
  labelled('   G01', 'END OF FREQ RMS'),
  labelled('', 'END OF ANTENNA'),
];

export const antex = (...antennas) =>
  lines(labelled('     1.4            M', 'ANTEX VERSION / SYST'), END_OF_HEADER, antennas);
