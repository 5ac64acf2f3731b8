import { InvalidArgumentError } from 'commander';

/** The command was called wrongly: exit status 2. */
export class UsageError extends Error {}

export const flagOf = (option: PropertyKey): string => `--${String(option).replace(/[A-Z]/g, '-$&').toLowerCase()}`;

export const parseList = (text: string): string[] => text.split(',').map((item) => item.trim());
export const parseUpperCaseList = (text: string): string[] => parseList(text.toUpperCase());

export function parseNumber(text: string): number {
  const value = Number(text);
  if (text.trim() === '' || !Number.isFinite(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

export function parsePositiveInteger(text: string): number {
  const value = Number(text);
  if (!Number.isInteger(value) || value < 1) throw new InvalidArgumentError('It must be a whole number above 0.');
  return value;
}
