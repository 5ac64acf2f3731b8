import { CARRIAGE_RETURN, type Line, LINE_FEED, POINT, SPACE } from '../text/line';
import type { Epoch } from './epoch';

export const FIELD_WIDTH = 16;
export const VALUE_WIDTH = 14;
export const IRREGULAR = -1;

const FOUR_SPACES = 0x20_20_20_20;
const LOW_NIBBLES = 0x0f_0f_0f_0f;
const LOW_BITS = 0x01_01_01_01;

/** Four characters, the first in the highest byte, as a number. Spaces count as zeros. */
function fourDigits(word: number): number {
  const pairs = ((word >> 8) & 0x00_0f_00_0f) * 10 + (word & 0x00_0f_00_0f);
  return (pairs >> 16) * 100 + (pairs & 0xff_ff);
}

/** Zero where the four characters are spaces and then digits, with no space after a digit that ends `before`. */
function strayBits(word: number, before: number): number {
  const isDigit = (word >> 4) & LOW_BITS;
  const followsDigit = (isDigit >> 8) | ((before & 0x10) << 20);
  const nibbles = word & LOW_NIBBLES;
  return ((nibbles + 0x06_06_06_06) & 0x10_10_10_10) | (nibbles & ~(isDigit * 15)) | (followsDigit & ~isDigit);
}

/**
 * The hot path: one line of F14.3 fields, read four bytes at a time, before its end is known.
 * @param rest the rest of a chunk, which must reach past the last field
 * @returns where the next line starts; or IRREGULAR, and then the line must be read the general way
 */
export function readRegularFields(rest: Line, at: number, epoch: Epoch, firstCell: number, endCell: number): number {
  const { bytes, view } = rest;
  const { values, lossOfLock } = epoch;
  let cell = firstCell;
  while (cell < endCell && bytes[at] >= SPACE) {
    const first = view.getInt32(at);
    const second = view.getInt32(at + 4);
    const aroundPoint = view.getInt32(at + 8);
    const tail = view.getInt32(at + 12);
    const third = (aroundPoint & ~0xff_ff) | ((aroundPoint & 0xff) << 8) | (tail >>> 24);
    const last = (tail >> 16) & 0xff;
    // Spaces, signs, points and digits all lie from 0x20 to 0x3f, and line endings do not.
    const outOfRange = (first ^ FOUR_SPACES) | (second ^ FOUR_SPACES) | (third ^ FOUR_SPACES) | (last ^ SPACE);
    const point = (aroundPoint >> 8) & 0xff;
    let value = 0;
    if (outOfRange !== 0 || point !== SPACE) {
      if ((outOfRange & ~0x1f_1f_1f_1f) !== 0 || point !== POINT || (third & 0x10_10) !== 0x10_10) return IRREGULAR;
      const strays = strayBits(first, 0) | strayBits(second, first) | strayBits(third, second);
      if (strays === 0 && last >= 0x30 && last <= 0x39) {
        value = ((fourDigits(first) * 1e4 + fourDigits(second)) * 1e5 + (fourDigits(third) * 10 + (last & 15))) / 1000;
      } else {
        value = rest.decimal(at - rest.start, VALUE_WIDTH);
        if (!Number.isFinite(value)) return IRREGULAR;
      }
    }
    // The line may end in place of either digit that follows the value.
    const lock = (tail >> 8) & 0xff;
    at += lock < SPACE ? VALUE_WIDTH : (tail & 0xff) < SPACE ? VALUE_WIDTH + 1 : FIELD_WIDTH;
    lossOfLock[cell] = lock < SPACE ? 0 : lock & 7;
    values[cell++] = value === 0 ? NaN : value;
  }
  while (cell < endCell) values[cell++] = NaN;
  while (at < rest.end && bytes[at] === SPACE) at++;
  if (at < rest.end && bytes[at] === CARRIAGE_RETURN) at++;
  return at < rest.end && bytes[at] === LINE_FEED ? at + 1 : IRREGULAR;
}
