import type { WorkState } from '@stillpoint/contract';
import { NOTHING, significant } from '@stillpoint/views';

const toMinutes = (time: string): string => time.slice(0, 16).replace('T', ' ');

export const gpsTime = (time: string | null): string => (time === null ? NOTHING : toMinutes(time));
export const utcTime = (instant: string): string => `${toMinutes(instant)} UTC`;

export function fileSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${significant(bytes / 1000 ** power)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

export const isUnderWay = (state: WorkState): boolean => state === 'queued' || state === 'running';
