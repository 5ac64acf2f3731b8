import { formatDate, type PositionSeries } from '@stillpoint/gnss';
import { ByteWriter } from '../text/byte-writer';
import { POINT } from '../text/line';

const HEADER = 'time,east,north,up,satellites,quality,corrected\n';
const METRE_DECIMALS = 5;
const MILLISECONDS_PER_DAY = 86_400_000;
const COLON = 0x3a;
const COMMA = 0x2c;

function writeClock(writer: ByteWriter, milliseconds: number): void {
  writer.digits(milliseconds / 3_600_000, 2);
  writer.byte(COLON);
  writer.digits((milliseconds / 60_000) % 60, 2);
  writer.byte(COLON);
  writer.digits((milliseconds / 1000) % 60, 2);
  writer.byte(POINT);
  writer.digits(milliseconds, 3);
}

/** One day of a result series, in GPS time and in metres to 0.01 mm. */
export function writeSeriesCsv(series: PositionSeries): Uint8Array {
  const { day, seconds, east, north, up, satellites, fixed, corrected } = series;
  const components = [east, north, up];
  const writer = new ByteWriter(HEADER.length + 72 * seconds.length);
  const dates: string[] = [];
  writer.text(HEADER);
  for (let epoch = 0; epoch < seconds.length; epoch++) {
    const milliseconds = Math.round(seconds[epoch] * 1000);
    const carry = Math.floor(milliseconds / MILLISECONDS_PER_DAY);
    writer.text((dates[carry + 1] ??= `${formatDate(day + carry)}T`));
    writeClock(writer, milliseconds - carry * MILLISECONDS_PER_DAY);
    for (const component of components) {
      writer.byte(COMMA);
      if (Number.isFinite(component[epoch])) writer.decimal(component[epoch], METRE_DECIMALS);
    }
    writer.byte(COMMA);
    writer.decimal(satellites[epoch], 0);
    writer.text(fixed[epoch] ? ',fixed,' : ',float,');
    writer.text(corrected[epoch] ? '1\n' : '0\n');
  }
  return writer.take();
}
