import {
  BEIDOU_BEHIND_GPS_SECONDS,
  type Ephemeris,
  formatTime,
  type GlonassEphemeris,
  type KeplerEphemeris,
  leapSeconds,
  type Navigation,
  SECONDS_PER_DAY,
  SECONDS_PER_WEEK,
} from '@stillpoint/gnss';
import { HEALTH_FIELD, KEPLER_FIELDS, SECONDS_OF_WEEK_FIELD } from './ephemeris-fields';
import { headerLine, PROGRAM_LINE } from './header-record';

const BEIDOU_FIRST_GPS_WEEK = 1356;
/** I/NAV on E1-B and E5b, with the clock for that pair. */
const GALILEO_INAV_SOURCES = 0b10_0000_0101;
const RANGE_ACCURACY_METRES = 2;
const FIT_INTERVAL_HOURS = 4;
const ALL_SIGNALS_UNHEALTHY = 63;

function scientific(value: number, decimals: number): string {
  const [mantissa, exponent] = (Math.abs(value) < 1e-99 ? 0 : value).toExponential(decimals).split('e');
  return `${mantissa}E${exponent[0]}${exponent.slice(1).padStart(2, '0')}`.padStart(decimals + 7);
}

function recordText(satellite: string, ownTime: number, fields: readonly number[]): string {
  const date = formatTime(0, ownTime).slice(0, 19).replace(/\D/g, ' ');
  const numbers = fields.map((value, at) => (at % 4 === 3 ? '\n    ' : '') + scientific(value, 12));
  return `${satellite} ${date}${numbers.join('')}\n`;
}

function keplerText(ephemeris: KeplerEphemeris): string {
  const system = ephemeris.satellite[0];
  const behindGps = system === 'C' ? BEIDOU_BEHIND_GPS_SECONDS : 0;
  const referenceTime = ephemeris.referenceTime - behindGps;
  const fields = Array<number>(29).fill(0);
  for (const [name, at] of Object.entries(KEPLER_FIELDS)) fields[at] = ephemeris[name as keyof typeof KEPLER_FIELDS];
  fields[SECONDS_OF_WEEK_FIELD] = referenceTime % SECONDS_PER_WEEK;
  fields[HEALTH_FIELD] = ephemeris.healthy ? 0 : system === 'C' ? 1 : ALL_SIGNALS_UNHEALTHY;

  const [sources, week, accuracy, clockIssueOrDelay, transmission, fitInterval] = [20, 21, 23, 26, 27, 28];
  fields[sources] = system === 'E' ? GALILEO_INAV_SOURCES : 0;
  fields[week] = Math.floor(referenceTime / SECONDS_PER_WEEK) - (system === 'C' ? BEIDOU_FIRST_GPS_WEEK : 0);
  fields[accuracy] = RANGE_ACCURACY_METRES;
  fields[clockIssueOrDelay] = 'EC'.includes(system) ? ephemeris.groupDelaySeconds : ephemeris.issueOfData;
  fields[transmission] = fields[SECONDS_OF_WEEK_FIELD];
  fields[fitInterval] = system === 'G' ? FIT_INTERVAL_HOURS : 0;
  return recordText(ephemeris.satellite, ephemeris.clockTime - behindGps, fields);
}

function glonassText(ephemeris: GlonassEphemeris): string {
  const { referenceTime, position, velocity, lunisolarAcceleration } = ephemeris;
  const leapsAt = (time: number): number => leapSeconds(Math.floor(time / SECONDS_PER_DAY));
  const utc = referenceTime - leapsAt(referenceTime - leapsAt(referenceTime));
  const lineEnds = [ephemeris.healthy ? 0 : 1, ephemeris.channel, 0];
  const state = lineEnds.flatMap((last, axis) => [
    ...[position, velocity, lunisolarAcceleration].map((vector) => vector[axis] / 1000),
    last,
  ]);
  const clock = [ephemeris.clockBiasSeconds, ephemeris.clockDrift, utc % SECONDS_PER_WEEK];
  return recordText(ephemeris.satellite, utc, [...clock, ...state]);
}

const textOf = (ephemeris: Ephemeris): string =>
  ephemeris.kind === 'kepler' ? keplerText(ephemeris) : glonassText(ephemeris);

/** The broadcast records and ionosphere model, as a mixed RINEX 3.04 file. */
export function writeRinexNavigation({ ephemerides, klobuchar }: Navigation, comments: string[] = []): Uint8Array {
  const ionosphere = (name: string, values: readonly number[]): string =>
    headerLine(`${name} ${values.map((value) => scientific(value, 4).padStart(12)).join('')}`, 'IONOSPHERIC CORR');
  const lines = [
    headerLine('     3.04           N: GNSS NAV DATA    M: MIXED', 'RINEX VERSION / TYPE'),
    PROGRAM_LINE,
    ...comments.map((comment) => headerLine(comment, 'COMMENT')),
    ...(klobuchar ? [ionosphere('GPSA', klobuchar.alpha), ionosphere('GPSB', klobuchar.beta)] : []),
    headerLine('', 'END OF HEADER'),
    ...ephemerides.map(textOf),
  ];
  return new TextEncoder().encode(lines.join(''));
}
