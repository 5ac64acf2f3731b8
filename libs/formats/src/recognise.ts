import { AntexParser } from './antennas/antex-parser';
import { Sp3Parser } from './orbits/sp3-parser';
import { NmeaParser } from './positions/nmea';
import { PrideParser } from './positions/pride';
import { COLUMN_LINE, RtklibSolutionParser } from './positions/rtklib-solution';
import { RtklibStatusParser } from './positions/rtklib-status';
import type { LineParser, Reading } from './reading';
import { rinexIdentity } from './rinex/header-record';
import { NavigationParser } from './rinex/navigation-parser';
import { ObservationParser } from './rinex/observation-parser';
import { PieceBuilder } from './rinex/piece-builder';

/** A format that is read line by line, or the reason why a file is of no use. */
export type Recognised = { format: string } & ({ parser(reading: Reading): LineParser } | { ignored: string });

const OTHER_RINEX_TYPES: Partial<Record<string, string>> = {
  M: 'meteorological data',
  C: 'clocks',
  H: 'SBAS navigation',
  B: 'SBAS messages',
  D: 'DORIS observations',
};

function observationParser(reading: Reading): LineParser {
  const pieces = new PieceBuilder((data) => reading.emit({ kind: 'observations', data }), reading.warnings);
  return new ObservationParser(pieces, reading.warnings);
}

function recogniseRinex(lines: string[]): Recognised | undefined {
  const first = lines.slice(0, 10);
  const identity = rinexIdentity(first.find((line) => /(?<!C)RINEX VERS/.test(line.slice(40))) ?? '');
  if (!identity) return undefined;
  const rinex = `RINEX ${identity.version.toFixed(2)}`;
  if (identity.type === 'O') {
    const isHatanaka = first.some((line) => line.includes('CRINEX VERS'));
    return { format: `${rinex} observations${isHatanaka ? ', Hatanaka' : ''}`, parser: observationParser };
  }
  if (first.some((line) => /NAV.*RINEX VERS/i.test(line)) ? identity.type !== 'H' : identity.type === 'N') {
    return { format: `${rinex} navigation`, parser: (reading) => new NavigationParser(reading, identity) };
  }
  const what = OTHER_RINEX_TYPES[identity.type] ?? `data of type ${identity.type}`;
  return { format: `${rinex} ${what}`, ignored: `RINEX ${what}, which processing does not use` };
}

function recogniseSp3(lines: string[]): Recognised | undefined {
  const [first = '', second = ''] = lines.slice(0, 10).filter((line) => line.trim() !== '');
  const version = /^#([a-d ])[PV ]\d{4} /.exec(first)?.[1];
  if (!version || !second.startsWith('##')) return undefined;
  return { format: `SP3-${version.trim() || 'a'} orbits`, parser: (reading) => new Sp3Parser(reading) };
}

/** Formats that a single line gives away. */
const MARKED_FORMATS: [format: string, mark: RegExp, parser: new (reading: Reading) => LineParser][] = [
  ['ANTEX antennas', /^ +1\.\d .{40,60}ANTEX VERSION/, AntexParser],
  ['RTKLIB solution', COLUMN_LINE, RtklibSolutionParser],
  ['RTKLIB solution status', /^\$POS,\d+,[\d.]+,\d,/, RtklibStatusParser],
  ['PRIDE positions', /^\* *Mjd +Sod +X +Y +Z |^Kinematic .{40,60}POS MODE/i, PrideParser],
  ['NMEA', /\$[A-Z]{2}(GGA|RMC|ZDA),[\d.]*,/, NmeaParser],
];

function recogniseByMark(lines: string[]): Recognised | undefined {
  const found = MARKED_FORMATS.find(([, mark]) => lines.some((line) => mark.test(line)));
  if (!found) return undefined;
  const [format, , Parser] = found;
  return { format, parser: (reading) => new Parser(reading) };
}

/** By the first bytes of a text. Undefined leaves one possibility: a table. */
export function recognise(head: Buffer): Recognised | undefined {
  if (head.length === 0) return { format: 'empty', ignored: 'an empty file' };
  const lines = head.toString('latin1').split(/\r*\n/);
  return recogniseRinex(lines) ?? recogniseSp3(lines) ?? recogniseByMark(lines);
}
