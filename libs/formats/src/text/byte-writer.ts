import { MINUS, POINT, SPACE, ZERO } from './line';

const POWERS_OF_TEN = Array.from({ length: 10 }, (_, exponent) => 10 ** exponent);

/** Writes ASCII text and numbers into a growing buffer, without making strings. */
export class ByteWriter {
  length = 0;
  private bytes: Uint8Array;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  text(text: string): void {
    this.reserve(text.length);
    for (let index = 0; index < text.length; index++) this.bytes[this.length++] = text.charCodeAt(index);
  }

  spaces(count: number): void {
    this.reserve(count);
    for (let index = 0; index < count; index++) this.bytes[this.length++] = SPACE;
  }

  /** The last `count` digits of a whole number below 2³¹, with leading zeros. */
  digits(value: number, count: number): void {
    this.reserve(count);
    let rest = value | 0;
    for (let at = this.length + count - 1; at >= this.length; at--) {
      const tens = (rest / 10) | 0;
      this.bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length += count;
  }

  /** A finite number with 0–9 decimals, right-aligned in `width` where one is given. */
  decimal(value: number, decimals: number, width = 0): void {
    const unit = POWERS_OF_TEN[decimals];
    const scaled = Math.round(Math.abs(value) * unit);
    const whole = Math.floor(scaled / unit);
    if (!(whole < 1e9)) return this.text(value.toFixed(decimals).padStart(width));
    let wholeDigits = 1;
    while (whole >= POWERS_OF_TEN[wholeDigits]) wholeDigits++;
    const isNegative = value < 0 && scaled > 0;
    this.spaces(width - Number(isNegative) - wholeDigits - (decimals > 0 ? decimals + 1 : 0));
    if (isNegative) this.byte(MINUS);
    this.digits(whole, wholeDigits);
    if (decimals === 0) return;
    this.byte(POINT);
    this.digits(scaled - whole * unit, decimals);
  }

  /** Ends the line, without its trailing spaces. */
  endLine(): void {
    while (this.bytes[this.length - 1] === SPACE) this.length--;
    this.byte(0x0a);
  }

  /** Hands over what was written, and starts afresh. */
  take(): Uint8Array {
    const written = this.bytes.slice(0, this.length);
    this.length = 0;
    return written;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes);
    this.bytes = larger;
  }
}
