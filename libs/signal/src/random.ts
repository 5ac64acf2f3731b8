const TWO_TO_32 = 2 ** 32;

/** MurmurHash3's finaliser: neighbouring integers give unrelated ones. */
function scramble(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** Repeatable random numbers, from the SFC32 generator. Not for secrets. */
export class Random {
  private readonly state: Int32Array;
  private spareNormal = NaN;

  /** Each whole number of `stream` gives the same seed an independent sequence. */
  constructor(seed: number, stream = 0) {
    this.state = Int32Array.of(scramble(seed), scramble(seed / TWO_TO_32 + 1), scramble(stream + 0x9e3779b9), 1);
    for (let round = 0; round < 15; round++) this.uniform();
  }

  /** In [0, 1). */
  uniform(): number {
    const { state } = this;
    const result = state[0] + state[1] + state[3]++;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return (result >>> 0) / TWO_TO_32;
  }

  /** Mean 0 and standard deviation 1, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radiusSquared = x * x + y * y;
      if (radiusSquared >= 1 || radiusSquared === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(radiusSquared)) / radiusSquared);
      this.spareNormal = y * scale;
      return x * scale;
    }
  }

  /** A whole number from 0 to `below` − 1. */
  integer(below: number): number {
    return Math.floor(this.uniform() * below);
  }

  /** `count` different whole numbers from 0 to `below` − 1, ascending. */
  subset(count: number, below: number): Int32Array {
    const chosen = new Int32Array(Math.min(count, below));
    for (let candidate = 0, filled = 0; filled < chosen.length; candidate++) {
      if (this.integer(below - candidate) < chosen.length - filled) chosen[filled++] = candidate;
    }
    return chosen;
  }
}
