import { carrierFrequencyHz } from './carriers';

test.each([
  ['G01', '1', 154],
  ['G01', '2', 120],
  ['G01', '5', 115],
  ['E11', '6', 125],
  ['E11', '7', 118],
  ['E11', '8', 116.5],
  ['C20', '2', 152.6],
  ['C20', '6', 124],
  ['J02', '6', 125],
  ['R09', '3', 117.5],
])('%s band %s is %d times 10.23 MHz', (satellite, band, multiple) => {
  expect(carrierFrequencyHz(satellite, band)).toBeCloseTo(multiple * 10.23e6, 3);
});

test('the two GLONASS bands stand as 9 to 7 on every channel', () => {
  expect(carrierFrequencyHz('R10', '1', -7)).toBe(1_598_062_500);
  for (let channel = -7; channel <= 6; channel++) {
    expect(carrierFrequencyHz('R10', '1', channel) / carrierFrequencyHz('R10', '2', channel)).toBeCloseTo(9 / 7, 12);
  }
});

test.each([
  ['R10', '1'],
  ['G01', '7'],
  ['S23', '1'],
])('%s band %s has no known frequency', (satellite, band) => {
  expect(carrierFrequencyHz(satellite, band)).toBeUndefined();
});
