/** Entry i is the sum of the first i values, so any stretch's sum is the difference of two. */
export function runningTotals(values: Float64Array): Float64Array {
  const totals = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) totals[i + 1] = totals[i] + values[i];
  return totals;
}

/** The sum over a window centred on each value. */
export function runningSums(values: Float64Array, reach: number): Float64Array {
  const totals = runningTotals(values);
  const sums = new Float64Array(values.length);
  for (let i = 0; i < sums.length; i++)
    sums[i] = totals[Math.min(values.length, i + reach + 1)] - totals[Math.max(0, i - reach)];
  return sums;
}
