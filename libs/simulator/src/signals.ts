export const SIMULATED_SYSTEMS = ['G', 'R', 'E'] as const;
export type SimulatedSystem = (typeof SIMULATED_SYSTEMS)[number];

/** System letter and RINEX band digit. */
export const BANDS = ['G1', 'G2', 'G5', 'R1', 'R2', 'E1', 'E5', 'E7'] as const;
export type Band = (typeof BANDS)[number];

/** The RINEX code of each signal, and its C/N0 relative to GPS L1. */
export const SIGNALS: Record<Band, { code: string; gainDb: number }> = {
  G1: { code: '1C', gainDb: 0 },
  G2: { code: '2W', gainDb: -3 },
  G5: { code: '5Q', gainDb: 2 },
  R1: { code: '1C', gainDb: -1 },
  R2: { code: '2C', gainDb: -3 },
  E1: { code: '1C', gainDb: -1 },
  E5: { code: '5Q', gainDb: 1 },
  E7: { code: '7Q', gainDb: 1 },
};
