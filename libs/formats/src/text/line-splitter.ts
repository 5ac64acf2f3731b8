import { InputError } from '@stillpoint/gnss';
import { LIMITS } from '../limits';
import type { LineParser } from '../reading';
import { Line } from './line';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const DOS_END_OF_FILE = 0x1a;

export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Cuts chunks into lines where they lie. Only a line that spans two chunks is copied. */
export class LineSplitter {
  private readonly line = new Line();
  private rest: Buffer = Buffer.alloc(0);

  constructor(private readonly parser: Omit<LineParser, 'end'>) {}

  push(chunk: Uint8Array): void {
    const bytes = asBuffer(chunk);
    let start = 0;
    for (let end = bytes.indexOf(LINE_FEED); end >= 0; end = bytes.indexOf(LINE_FEED, start)) {
      if (start === 0 && this.rest.length > 0) this.deliverRest(bytes.subarray(0, end));
      else this.deliver(bytes, start, end);
      start = this.offerRest(bytes, end + 1);
    }
    this.checkLength(this.rest.length + bytes.length - start);
    this.rest = Buffer.concat([this.rest, bytes.subarray(start)]);
  }

  /** Delivers a last line that has no line ending. */
  end(): void {
    if (this.rest.at(-1) === DOS_END_OF_FILE) this.rest = this.rest.subarray(0, -1);
    this.line.isTerminated = this.rest.at(-1) === CARRIAGE_RETURN;
    if (this.rest.length > 0) this.deliverRest(Buffer.alloc(0));
  }

  /** Returns where the parser has read to. */
  private offerRest(bytes: Buffer, start: number): number {
    const { line } = this;
    line.bytes = bytes;
    line.start = start;
    line.end = bytes.length;
    this.parser.readAhead?.(line);
    return line.start;
  }

  private deliverRest(tail: Buffer): void {
    const joined = Buffer.concat([this.rest, tail]);
    this.rest = Buffer.alloc(0);
    this.deliver(joined, 0, joined.length);
  }

  private deliver(bytes: Buffer, start: number, end: number): void {
    this.checkLength(end - start);
    while (end > start && bytes[end - 1] === CARRIAGE_RETURN) end--;
    const { line } = this;
    line.bytes = bytes;
    line.start = start;
    line.end = end;
    line.number++;
    this.parser.line(line);
  }

  private checkLength(length: number): void {
    if (length <= LIMITS.lineBytes) return;
    this.rest = Buffer.alloc(0);
    throw new InputError(`line ${this.line.number + 1} is longer than the limit of ${LIMITS.lineBytes} bytes`);
  }
}
