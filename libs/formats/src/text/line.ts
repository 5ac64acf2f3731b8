import { isUtf8 } from 'node:buffer';

export const SPACE = 0x20;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;

/** What a numeric field reads as when it holds something else. A blank one reads as NaN. */
export const GARBLED = Infinity;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

/** Plain or Fortran notation; NaN for anything else. */
export function parseDecimal(text: string | undefined): number {
  if (text === undefined || !DECIMAL.test(text)) return NaN;
  const value = Number(text);
  const parsed = Number.isNaN(value) ? Number(text.replace(/d/i, 'e')) : value;
  return Number.isFinite(parsed) ? parsed : NaN;
}

/** UTF-8 where the bytes are valid as such, else Latin-1. */
export const decodeText = (bytes: Buffer): string => bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');

export const wordsOf = (text: string): string[] => text.match(/\S+/g) ?? [];

/** A view of one line, without its ending. One object serves every line of a file. Columns count from 0. */
export class Line {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  /** From 1. */
  number = 0;
  /** False for a last line that stops without a line ending, and so may be cut short. */
  isTerminated = true;

  get length(): number {
    return this.end - this.start;
  }

  /** A short line counts as padded with spaces. */
  byteAt(column: number): number {
    return this.start + column < this.end ? this.bytes[this.start + column] : SPACE;
  }

  isBlank(from = 0, to = this.length): boolean {
    for (let column = from; column < to; column++) if (this.byteAt(column) > SPACE) return false;
    return true;
  }

  /** For what people typed. */
  text(): string {
    return decodeText(this.bytes.subarray(this.start, this.end));
  }

  /** For what programs wrote: a character per byte. */
  ascii(from = 0, to = this.length): string {
    return this.bytes.toString('latin1', Math.min(this.start + from, this.end), Math.min(this.start + to, this.end));
  }

  /** The number in a fixed-width field: NaN where blank, GARBLED where it is no number. */
  decimal(from: number, width: number): number {
    const { bytes } = this;
    let at = this.start + from;
    let stop = Math.min(at + width, this.end);
    while (at < stop && bytes[at] === SPACE) at++;
    if (at >= stop) return NaN;
    while (bytes[stop - 1] === SPACE) stop--;

    const first = at;
    const isNegative = bytes[at] === MINUS && at + 1 < stop;
    if (isNegative) at++;
    let digits = 0;
    let divisor = 0;
    for (; at < stop; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
        divisor *= 10;
      } else if (bytes[at] === POINT && divisor === 0 && at + 1 < stop) divisor = 1;
      else break;
    }
    if (at === stop && stop - first <= 15) return (isNegative ? -digits : digits) / (divisor || 1);
    const value = parseDecimal(bytes.toString('latin1', first, stop));
    return Number.isNaN(value) ? GARBLED : value;
  }
}
