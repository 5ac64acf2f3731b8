import { read } from '../testing/read';
import { antex, antexAntenna } from '../testing/samples';

const CHOKE_RING = antexAntenna('RING            SCIS', '', 180);
const PLAIN = antexAntenna('DISC            NONE', '', 0);

test('receiver antennas are read in metres, east first; satellites and RMS blocks are passed over', async () => {
  const { pieces, report } = await read(antex(antexAntenna('BLOCK IIF', 'G01', 0), CHOKE_RING, PLAIN));
  const calibration = (type, variations) => ({
    type,
    firstZenithDeg: 0,
    zenithStepDeg: 45,
    phaseCentres: [{ carrier: 'G1', offsetEnu: [-0.002, 0.001, 0.064], variations }],
  });
  expect(pieces[0]).toEqual([
    calibration('RING            SCIS', [
      [0, -0.002, 0.008],
      [0, -0.008, 0.016],
      [0, -0.002, 0.008],
    ]),
    calibration('DISC            NONE', [[0, -0.004, 0.008]]),
  ]);
  expect(report).toMatchObject({ kind: 'antennas', observations: 2, warnings: [] });
});

test('the mean of a type is preferred to a single unit', async () => {
  const { pieces } = await read(antex(antexAntenna('DISC            NONE', '12345', 180), PLAIN));
  expect(pieces[0].map(({ phaseCentres }) => phaseCentres[0].variations.length)).toEqual([1]);
});

test('an antenna that lost an azimuth is left out, and its line is named', async () => {
  const { pieces, warnings } = await read(antex(CHOKE_RING, PLAIN).replace(/ {3}180\.0 {4}0\.00.*\n/, ''));
  expect(pieces[0].map(({ type }) => type)).toEqual(['DISC            NONE']);
  expect(warnings).toEqual(['line 4: a damaged or incomplete antenna was left out']);
});
