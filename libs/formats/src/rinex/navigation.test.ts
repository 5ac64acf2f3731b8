import { formatTime } from '@stillpoint/gnss';
import { writeRinexNavigation } from '..';
import { labelled, lines, read } from '../testing/read';
import {
  END_OF_HEADER,
  glonassFields,
  keplerFields,
  navigation3,
  navigationRecord,
  versionLine,
} from '../testing/samples';

const NOON = '2024 03 15 12 00 00';
const G05 = navigationRecord(`G05 ${NOON}`, keplerFields());
const recordsIn = async (text) => (await read(text)).pieces[0].ephemerides;
const referenceTimes = async (text) => (await recordsIn(text)).map(({ referenceTime }) => formatTime(0, referenceTime));

test.each([
  [
    '2',
    lines(
      versionLine('2.11', 'N: GPS NAV DATA', ''),
      END_OF_HEADER,
      navigationRecord(' 5 24  3 15 12  0  0.0', keplerFields()),
    ),
  ],
  ['3', navigation3(G05)],
  ['4', lines(versionLine('4.00', 'N: GNSS NAV DATA'), END_OF_HEADER, '> EPH G05 LNAV', G05)],
])('RINEX %s with D exponents, touching negative numbers and blank fields', async (_, text) => {
  expect(text).toContain('D-04-2.0');
  expect(await recordsIn(text)).toEqual([
    {
      kind: 'kepler',
      satellite: 'G05',
      healthy: true,
      referenceTime: 2305 * 604_800 + 475_200,
      clockTime: 2305 * 604_800 + 475_200,
      clockBiasSeconds: -1.5e-4,
      clockDrift: -2e-12,
      clockDriftRate: 0,
      issueOfData: 77,
      crs: -12.5,
      meanMotionDifference: 4.5e-9,
      meanAnomaly: -1.25,
      cuc: -6e-7,
      eccentricity: 0.0125,
      cus: 8e-6,
      sqrtSemiMajorAxis: 5153.5,
      cic: -3e-8,
      ascendingNode: -2.5,
      cis: 4e-8,
      inclination: 0.96,
      crc: 225.5,
      argumentOfPerigee: -0.75,
      ascendingNodeRate: -8e-9,
      inclinationRate: -1e-10,
      groupDelaySeconds: -1.1e-8,
    },
  ]);
});

test('unknown systems and record types are skipped', async () => {
  const [sbas, navic] = [
    navigationRecord(`S23 ${NOON}`, glonassFields()),
    navigationRecord(`I02 ${NOON}`, keplerFields()),
  ];
  const modern = [
    '> EPH G07 CNAV',
    navigationRecord(`G07 ${NOON}`, keplerFields()),
    '> STO G07 LNAV',
    `    ${NOON} GPUT`,
  ];
  for (const text of [
    navigation3(sbas, navic, G05),
    lines(versionLine('4.00', 'N: GNSS NAV DATA'), END_OF_HEADER, modern, '> EPH G05 LNAV', G05),
  ]) {
    expect(await read(text)).toMatchObject({ pieces: [{ ephemerides: [{ satellite: 'G05' }] }], warnings: [] });
  }
});

test.each([
  ['a week modulo 1024', `G05 ${NOON}`, keplerFields({ week: 2305 % 1024 }), '2024-03-15T12:00:00.000'],
  [
    'zero at the start of the next week',
    'G05 2024 03 16 23 59 44',
    keplerFields({ secondsOfWeek: 0 }),
    '2024-03-17T00:00:00.000',
  ],
  ['BeiDou time', `C11 ${NOON}`, keplerFields({ week: 949 }), '2024-03-15T12:00:14.000'],
  ['the UTC of GLONASS', `R07 ${NOON}`, glonassFields(), '2024-03-15T12:00:18.000'],
])('the reference time, from %s', async (_, start, fields, time) => {
  expect(await referenceTimes(navigation3(navigationRecord(start, fields)))).toEqual([time]);
});

test('a duplicate is kept once, and an unhealthy record is marked', async () => {
  const records = await recordsIn(navigation3(G05, G05, navigationRecord(`G06 ${NOON}`, keplerFields({ health: 63 }))));
  expect(records).toMatchObject([
    { satellite: 'G05', healthy: true },
    { satellite: 'G06', healthy: false },
  ]);
});

test.each([-4, 252])('a GLONASS record gives metres and its channel, written as %d', async (channel) => {
  const record = navigationRecord(' 7 24  3 15 12  0  0.0', glonassFields(channel));
  expect(await recordsIn(lines(versionLine('2.11', 'G: GLONASS NAV DATA', ''), END_OF_HEADER, record))).toMatchObject([
    {
      satellite: 'R07',
      channel: -4,
      position: [11e6, -7e6, 21.9e6],
      velocity: [-2500, 1250, 1500],
      clockBiasSeconds: -2e-5,
    },
  ]);
});

test('a record that lost a line is left out, and its line is named', async () => {
  const [first, rest] = navigationRecord(`G06 ${NOON}`, keplerFields());
  expect(await read(navigation3(first, rest.slice(1), G05))).toMatchObject({
    pieces: [{ ephemerides: [{ satellite: 'G05' }] }],
    warnings: ['line 3: a damaged or incomplete navigation record was left out'],
  });
});

test('what is written reads back the same, with its ionosphere', async () => {
  const ionosphere = [
    'GPSA   1.1176D-08 -1.4901D-08 -5.9605D-08  1.1921D-07',
    'GPSB   9.0112D+04 -6.5536D+04 -1.3107D+05  4.5875D+05',
  ];
  const others = [navigationRecord(`C11 ${NOON}`, keplerFields()), navigationRecord(`R07 ${NOON}`, glonassFields())];
  const header = [
    versionLine('3.04', 'N: GNSS NAV DATA'),
    ionosphere.map((body) => labelled(body, 'IONOSPHERIC CORR')),
  ];
  const [navigation] = (await read(lines(header, END_OF_HEADER, G05, others))).pieces;
  expect(navigation.klobuchar.beta).toEqual([90_112, -65_536, -131_070, 458_750]);
  const [again] = (await read(writeRinexNavigation(navigation))).pieces;
  expect(again.klobuchar).toEqual(navigation.klobuchar);
  expect(new Set(again.ephemerides)).toEqual(new Set(navigation.ephemerides));
});
