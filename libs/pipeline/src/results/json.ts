/** Finer than anything measured, and keeps files short. */
const SIGNIFICANT_DIGITS = 6;
const DECIMALS = 6;

function round(_key: string, value: unknown): unknown {
  if (typeof value !== 'number' || !Number.isFinite(value) || Number.isInteger(value)) return value;
  return Number(Math.abs(value) < 1 ? value.toPrecision(SIGNIFICANT_DIGITS) : value.toFixed(DECIMALS));
}

/** JSON for the result folder. */
export function jsonBytes(value: unknown, indent?: number): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(value, round, indent)}\n`);
}
