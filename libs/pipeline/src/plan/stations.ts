import { distance } from '@stillpoint/gnss';
import { type FileRecord, type ObservationPiece, piecesOf } from '../ingest/pieces';

/** One receiver's observation files. */
export interface FoundStation {
  name: string;
  files: FileRecord[];
}

/** Header positions of one antenna may differ by this much from file to file. */
const SAME_PLACE_METRES = 10;

const pieceCache = new WeakMap<FileRecord, ObservationPiece[]>();
function observationsOf(file: FileRecord): ObservationPiece[] {
  const pieces = pieceCache.get(file) ?? piecesOf([file], 'observations');
  pieceCache.set(file, pieces);
  return pieces;
}

export const fileNameOf = (file: FileRecord): string => file.file.slice(file.file.lastIndexOf('/') + 1);
export const markerOf = (file: FileRecord): string => observationsOf(file)[0].markerName.trim();

/** WTZR00DEU and WTZR are the long and short names of one station. */
export function shortMarker(marker: string): string {
  return marker.toUpperCase().replace(/^(\w{4})00[A-Z]{3}$/, '$1');
}

/** The station's part of a file name: `pana221z.23o` gives PANA, and `rx1_20240131.obs` RX1. */
function stemOf(file: FileRecord): string {
  const name = fileNameOf(file).toUpperCase();
  const stem = /^(\w{4})(?:\d{3}[A-X\d](?:\d\d)?\.|00[A-Z]{3}_)/.exec(name) ?? /^(.+?)(?:[^\p{L}\d]|\d{3})/u.exec(name);
  return stem?.[1] ?? name;
}

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Whether two pieces are evidently of different receivers: they cover the same time with other measurements. */
function clash(a: ObservationPiece, b: ObservationPiece): boolean {
  if (a.lastSeconds <= b.firstSeconds || b.lastSeconds <= a.firstSeconds) return false;
  const shared = Object.keys(a.probes).filter((probe) => probe in b.probes);
  if (shared.length > 0) return shared.every((probe) => Math.abs(a.probes[probe] - b.probes[probe]) > 0.01);
  return !a.approximateEcef || !b.approximateEcef || distance(a.approximateEcef, b.approximateEcef) > 0;
}

function holdsTwoReceivers(files: readonly FileRecord[]): boolean {
  const days = groupBy(piecesOf(files, 'observations'), (piece) => piece.day);
  return [...days.values()].some((pieces) =>
    pieces.some((a, index) => pieces.slice(0, index).some((b) => clash(a, b))),
  );
}

/** Names each file after the first file that gives the same position. */
function byPlace(files: readonly FileRecord[], toleranceMetres: number): (file: FileRecord) => string {
  const placeOf = (file: FileRecord) => observationsOf(file)[0].approximateEcef ?? ([0, 0, 0] as const);
  return (file) =>
    fileNameOf(files.find((other) => distance(placeOf(other), placeOf(file)) <= toleranceMetres) ?? file);
}

/** Splits files that share a marker name in the simplest way that leaves one receiver in each part. */
function tellApart(files: readonly FileRecord[]): FoundStation[] | undefined {
  const namings: ((file: FileRecord) => string)[] = [
    stemOf,
    (file) =>
      fileNameOf(file)
        .replace(/\d+|\..*/g, '')
        .toUpperCase(),
    (file) => file.file.split('/').at(-2) ?? '',
    (file) => file.file.split('/')[0],
    byPlace(files, SAME_PLACE_METRES),
    byPlace(files, 0),
    (file) => file.file,
  ];
  return namings
    .map((nameOf) => [...groupBy(files, nameOf)].map(([name, members]) => ({ name, files: members })))
    .filter((stations) => stations.every((station) => !holdsTwoReceivers(station.files)))
    .sort((a, b) => a.length - b.length)
    .at(0);
}

/** The receivers that the files come from: by marker name, and where that is blank or shared, by file name and position. */
export function findStations(files: readonly FileRecord[]): FoundStation[] {
  const observed = files.filter((file) => observationsOf(file).length > 0).sort((a, b) => (a.file < b.file ? -1 : 1));
  return [...groupBy(observed, (file) => shortMarker(markerOf(file))).values()].flatMap(
    (group) =>
      (holdsTwoReceivers(group) && tellApart(group)) || { name: markerOf(group[0]) || stemOf(group[0]), files: group },
  );
}
