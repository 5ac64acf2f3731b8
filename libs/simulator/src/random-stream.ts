import { Random } from '@stillpoint/signal';

/** A generator for one purpose. Its numbers depend on the seed and the labels alone, never on what else is simulated. */
export function randomStream(seed: number, ...labels: (string | number)[]): Random {
  // FNV-1a
  let hash = 0x811c9dc5;
  for (const character of labels.join(' ')) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return new Random(seed, hash);
}
