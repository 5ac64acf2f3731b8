import { Random } from '@stillpoint/signal';
import { estimateCn0Templates } from './cn0-templates';
import { tableOf, trackOf } from './testing/tables';
import { cn0Deficits, sigmaDeltaWeights } from './weights';

const elevationAt = (epoch) => 10 + epoch / 10;
const openSky = (elevationDeg) => 38 + elevationDeg / 7;

/** Six rising satellites. The first is shadowed by 10 dB for a while, and the last transmits 2 dB less. */
function risingSatellites() {
  const random = new Random(1);
  return tableOf(
    [0, 1, 2, 3, 4, 5].map((i) => {
      const track = trackOf(`G0${i + 1}`, 700, (epoch) => [60 * i, elevationAt(epoch)]);
      const lossDb = (epoch) => (i === 0 && epoch >= 200 && epoch < 300 ? 10 : 0) + (i === 5 ? 2 : 0);
      track.signals[0].roverCn0DbHz = track.up.map(
        (_, epoch) => openSky(elevationAt(epoch)) - lossDb(epoch) + 0.2 * random.normal(),
      );
      return track;
    }),
  );
}

describe('C/N0 templates', () => {
  test('follow the open-sky curve, whatever is shadowed', () => {
    const { base, rover } = estimateCn0Templates(risingSatellites());
    expect(base).toEqual({});
    rover.G1.elevationDeg.forEach((elevationDeg, i) => {
      expect(Math.abs(rover.G1.cn0DbHz[i] - openSky(elevationDeg))).toBeLessThan(0.5);
    });
  });

  test('show a shadow as a deficit, and a weak satellite as none', () => {
    const table = risingSatellites();
    const deficitsOf = cn0Deficits(JSON.parse(JSON.stringify(estimateCn0Templates(table))));
    const [shadowed, weak] = [table.tracks[0], table.tracks[5]].map((track) => deficitsOf(track, track.signals[0]));
    expect(Math.min(...shadowed.subarray(200, 300))).toBeGreaterThan(9);
    expect(Math.max(...shadowed.subarray(300), ...weak)).toBeLessThan(1);
  });

  test('there are none without C/N0', () => {
    expect(estimateCn0Templates(tableOf([trackOf('G01', 10, () => [0, 45])]))).toBeUndefined();
  });
});

describe('SIGMA-Δ weights', () => {
  const level = (cn0DbHz) => ({ elevationDeg: [0], cn0DbHz: [cn0DbHz] });
  const templates = { base: { G1: level(45), G2: level(45) }, rover: { G1: level(45), G2: level(45) } };
  const track = trackOf('G01', 4, () => [0, 45], ['1', '2']);
  for (const signal of track.signals) signal.roverCn0DbHz = Float32Array.of(45, 50, 35, NaN);
  const variancesMm2 = (band, alpha) =>
    Array.from(sigmaDeltaWeights(templates, alpha)(track, track.signals[band]), (w) => 1e6 / w);
  const at = (cn0DbHz) => 2.3e4 * 10 ** (-cn0DbHz / 10);
  const near = (values) => values.map((value) => expect.closeTo(value, 3));

  test('count a deficit three times over, and a missing C/N0 as the template', () => {
    expect(variancesMm2(0, 2)).toEqual(near([45, 50, 15, 45].map((cn0) => at(45) + at(cn0))));
  });

  test('are SIGMA-ε at α = 0', () => {
    expect(variancesMm2(0, 0)).toEqual(near([45, 50, 35, 45].map((cn0) => at(45) + at(cn0))));
  });

  test('scale with the square of the wavelength', () => {
    expect(variancesMm2(1, 2)[0]).toBeCloseTo(2 * at(45) * (77 / 60) ** 2, 3);
  });
});
