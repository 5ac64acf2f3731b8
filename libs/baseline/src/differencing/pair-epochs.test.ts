import { pairEpochs } from './pair-epochs';

const tags = (count, step, first = 0) => Float64Array.from({ length: count }, (_, i) => first + i * step);
const plain = ({ baseTags, roverTags, seconds }) => [[...baseTags], [...roverTags], [...seconds]];

describe('pairEpochs', () => {
  test('tags just short of the second pair with it, and are reported as it', () => {
    expect(plain(pairEpochs(tags(3, 30), Float64Array.of(-0.001, 29.999, 60.004)))).toEqual([
      [0, 30, 60],
      [-0.001, 29.999, 60.004],
      [0, 30, 60],
    ]);
  });

  test('a tag far from a round time keeps its own', () => {
    expect([...pairEpochs(tags(3, 1), tags(3, 1, 0.188)).seconds]).toEqual([0.188, 1.188, 2.188]);
  });

  test('of a faster receiver, only the nearest epoch is used', () => {
    expect([...pairEpochs(tags(3, 30), tags(300, 0.25)).seconds]).toEqual([0, 30, 60]);
    expect([...pairEpochs(tags(300, 0.25), tags(3, 30)).baseTags]).toEqual([0, 30, 60]);
  });

  test('tags exactly half an interval apart all pair', () => {
    expect(pairEpochs(tags(100, 1), tags(100, 1, 0.5)).seconds).toHaveLength(100);
  });

  test('an epoch that one receiver missed is not paired with its neighbour', () => {
    expect([...pairEpochs(Float64Array.of(0, 1, 3, 4), Float64Array.of(0, 1, 2, 4)).seconds]).toEqual([0, 1, 4]);
  });

  test('slow receivers that never coincide have no pairs', () => {
    expect(pairEpochs(tags(10, 30), tags(10, 30, 15)).seconds).toHaveLength(0);
  });
});
