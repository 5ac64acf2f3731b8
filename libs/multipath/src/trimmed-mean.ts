/** Node by node, the mean of the columns that have a value, less the highest and the lowest where there are three. */
export function trimmedMean<Column extends Float32Array | Float64Array>(columns: readonly Column[]): Column {
  if (columns.length === 1) return columns[0];
  const means = columns[0].slice() as Column;
  for (let node = 0; node < means.length; node++) {
    let count = 0;
    let sum = 0;
    let lowest = Infinity;
    let highest = -Infinity;
    for (let index = 0; index < columns.length; index++) {
      const value = columns[index][node];
      if (Number.isNaN(value)) continue;
      count++;
      sum += value;
      if (value < lowest) lowest = value;
      if (value > highest) highest = value;
    }
    means[node] = count < 3 ? sum / count : (sum - lowest - highest) / (count - 2);
  }
  return means;
}
