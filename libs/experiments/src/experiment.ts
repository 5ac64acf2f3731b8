/** One measured number, beside the publication's. */
export interface Figure {
  name: string;
  /** Empty for a count or a ratio. */
  unit: string;
  /** As printed there; absent where the publication gives none. */
  published?: string;
  /** Several values are east, north and up, unless the name says otherwise. A share of nothing is not finite. */
  ours: number[];
  /** Decimals worth showing. */
  digits: number;
}

export interface ExperimentContext {
  seed: number;
  onProgress: (done: number, total: number) => void;
}

export interface Experiment {
  name: string;
  title: string;
  /** What is simulated, and what it stands in for. */
  setup: string;
  run(context: ExperimentContext): Figure[];
}

/** `Array.map` that reports each finished item. */
export function mapWithProgress<Item, Result>(
  items: readonly Item[],
  { onProgress }: ExperimentContext,
  resultOf: (item: Item) => Result,
): Result[] {
  onProgress(0, items.length);
  return items.map((item, index) => {
    const result = resultOf(item);
    onProgress(index + 1, items.length);
    return result;
  });
}

export function percentFigure(name: string, shares: number[], published?: string): Figure {
  return { name, unit: '%', published, ours: shares.map((share) => 100 * share), digits: 0 };
}

export function millimetreFigure(name: string, metres: number[], published?: string): Figure {
  return { name, unit: 'mm', published, ours: metres.map((length) => 1000 * length), digits: 2 };
}
