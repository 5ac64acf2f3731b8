import { formatTime } from '@stillpoint/gnss';
import { bytesSource, readSource } from '..';

/** Reads text or bytes as one source. */
export async function read(input, options = {}, name = 'file') {
  const contents = [];
  const reports = await readSource(bytesSource(name, Buffer.from(input)), options, async (content) => {
    contents.push(content);
  });
  return { reports, report: reports[0], warnings: reports[0].warnings, pieces: contents.map(({ data }) => data) };
}

export const timesOf = (pieces) =>
  pieces.flatMap(({ day, seconds }) => Array.from(seconds, (time) => formatTime(day, time)));

/** A row a position: its time, and its coordinates to a micrometre. */
export function rowsOf(pieces) {
  const points = pieces.flatMap(({ seconds, coordinatesMetres }) =>
    Array.from(seconds, (_, epoch) => coordinatesMetres.map((column) => Number(column[epoch].toFixed(6)))),
  );
  return timesOf(pieces).map((time, row) => [time, ...points[row]]);
}

export const lines = (...texts) => `${texts.flat(Infinity).join('\n')}\n`;
export const labelled = (body, label) => body.padEnd(60) + label;
