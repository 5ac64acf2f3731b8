import { type AntennaCalibration, InputError, type PhaseCentre } from '@stillpoint/gnss';
import { LIMITS } from '../limits';
import type { LineParser, Reading } from '../reading';
import { type Line, parseDecimal, wordsOf } from '../text/line';

const METRES_PER_MILLIMETRE = 0.001;
const VALUE_WIDTH = 8;

interface OpenAntenna {
  calibration: AntennaCalibration;
  /** Whether it is of one unit, by serial number, and not the mean of its type. */
  isIndividual: boolean;
  zenithCount: number;
  azimuthStepDeg: number;
  lineNumber: number;
}

interface OpenFrequency extends Partial<PhaseCentre> {
  carrier: string;
  variations: number[][];
  meanVariations?: number[];
}

/** ANTEX 1.x. Satellite antennas cancel over a short baseline, and are passed over. */
export class AntexParser implements LineParser {
  private readonly antennas = new Map<string, OpenAntenna>();
  private antenna?: OpenAntenna;
  private frequency?: OpenFrequency;
  private values = 0;

  constructor(private readonly reading: Reading) {}

  line(line: Line): void {
    const label = line.ascii(60).trim();
    const { antenna, frequency } = this;
    if (label.startsWith('TYPE / SERIAL')) return this.beginAntenna(line);
    if (!antenna || label === 'COMMENT' || line.isBlank()) return;
    const numbers = (): number[] => wordsOf(line.ascii(0, 60)).map(parseDecimal);

    if (label === 'DAZI') antenna.azimuthStepDeg = numbers()[0];
    else if (label.startsWith('ZEN1')) {
      const [first, last, step] = numbers();
      Object.assign(antenna.calibration, { firstZenithDeg: first, zenithStepDeg: step });
      antenna.zenithCount = step > 0 ? Math.round((last - first) / step) + 1 : NaN;
    } else if (label === 'START OF FREQUENCY') {
      if (frequency) return this.dropAntenna();
      this.frequency = { carrier: `${line.ascii(3, 4).trim() || 'G'}${line.decimal(4, 2)}`, variations: [] };
    } else if (label === 'END OF ANTENNA') this.finishAntenna(antenna);
    else if (!frequency) return;
    else if (label === 'END OF FREQUENCY') this.finishFrequency(antenna, frequency);
    else if (label.startsWith('NORTH / EAST')) {
      const [north, east, up] = numbers().map((value) => value * METRES_PER_MILLIMETRE);
      if (Number.isFinite(north + east + up)) frequency.offsetEnu = [east, north, up];
    } else this.readVariations(line, antenna, frequency);
  }

  end(): void {
    this.dropAntenna();
    const data = [...this.antennas.values()].map(({ calibration }) => calibration);
    if (data.length > 0) this.reading.emit({ kind: 'antennas', data });
    else this.reading.warnings.add('it holds no receiver antenna');
  }

  private beginAntenna(line: Line): void {
    this.dropAntenna();
    const serial = line.ascii(20, 40).trim();
    if (/^[GRECJSI]\d\d$/.test(serial)) return;
    const calibration = { type: line.ascii(0, 20).trim(), firstZenithDeg: NaN, zenithStepDeg: NaN, phaseCentres: [] };
    this.antenna = {
      calibration,
      isIndividual: serial !== '',
      zenithCount: NaN,
      azimuthStepDeg: 0,
      lineNumber: line.number,
    };
  }

  private readVariations(line: Line, { zenithCount }: OpenAntenna, frequency: OpenFrequency): void {
    if (!(zenithCount > 0 && line.length >= VALUE_WIDTH * (zenithCount + 1))) return this.dropAntenna();
    if ((this.values += zenithCount) > LIMITS.heldCells) {
      throw new InputError(`line ${line.number}: more than the limit of ${LIMITS.heldCells} values`);
    }
    const row = Array.from(
      { length: zenithCount },
      (_, column) => line.decimal(VALUE_WIDTH * (column + 1), VALUE_WIDTH) * METRES_PER_MILLIMETRE,
    );
    if (!row.every(Number.isFinite)) return this.dropAntenna();
    if (line.ascii(0, VALUE_WIDTH).includes('NOAZI')) frequency.meanVariations = row;
    else frequency.variations.push(row);
  }

  private finishFrequency({ calibration, azimuthStepDeg }: OpenAntenna, frequency: OpenFrequency): void {
    const { carrier, offsetEnu, variations, meanVariations } = frequency;
    const azimuths = azimuthStepDeg > 0 ? Math.round(360 / azimuthStepDeg) + 1 : 0;
    if (!offsetEnu || !meanVariations || variations.length !== azimuths) return this.dropAntenna();
    calibration.phaseCentres.push({ carrier, offsetEnu, variations: azimuths > 0 ? variations : [meanVariations] });
    this.frequency = undefined;
  }

  private finishAntenna(antenna: OpenAntenna): void {
    const { type, phaseCentres } = antenna.calibration;
    if (this.frequency || phaseCentres.length === 0) return this.dropAntenna();
    this.antenna = undefined;
    const earlier = this.antennas.get(type);
    if (earlier?.isIndividual && antenna.isIndividual) {
      this.reading.warnings.add(
        `several units of ${type} are calibrated, and the first stands for all`,
        antenna.lineNumber,
      );
    }
    if (!earlier || (earlier.isIndividual && !antenna.isIndividual)) this.antennas.set(type, antenna);
  }

  private dropAntenna(): void {
    if (this.antenna)
      this.reading.warnings.add('a damaged or incomplete antenna was left out', this.antenna.lineNumber);
    this.antenna = this.frequency = undefined;
  }
}
