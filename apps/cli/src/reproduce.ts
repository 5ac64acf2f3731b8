import { type Experiment, EXPERIMENTS, type Figure } from '@stillpoint/experiments';
import { ProgressBars } from './progress';
import { type Column, formatTable } from './text-table';
import { UsageError } from './usage';

export interface ReproduceFlags {
  list?: boolean;
  json?: boolean;
  seed: number;
}

const COLUMNS: Column[] = [
  { title: 'figure', align: 'left' },
  { title: 'published', align: 'right' },
  { title: 'ours (simulated)', align: 'right' },
  { title: 'unit', align: 'left' },
];

function experimentNamed(name: string): Experiment {
  const found = EXPERIMENTS.find((experiment) => experiment.name === name.toLowerCase());
  if (found) return found;
  throw new UsageError(
    `There is no experiment "${name}". Choose from ${EXPERIMENTS.map((each) => each.name).join(', ')}.`,
  );
}

function figuresOf(experiment: Experiment, seed: number): Figure[] {
  const bars = new ProgressBars();
  try {
    return experiment.run({ seed, onProgress: (done, total) => bars.update({ stage: experiment.name, done, total }) });
  } finally {
    bars.stop();
  }
}

function rowOf({ name, published = '–', ours, digits, unit }: Figure): string[] {
  return [name, published, ours.map((value) => (Number.isFinite(value) ? value.toFixed(digits) : '–')).join('/'), unit];
}

export function reproduce(names: string[], { list, json, seed }: ReproduceFlags): void {
  const chosen = names.length > 0 ? names.map(experimentNamed) : EXPERIMENTS;
  if (list) {
    for (const { name, title } of chosen) console.log(`${name.padEnd(14)}${title}`);
    return;
  }
  const experiments = chosen.map((experiment) => {
    const { name, title, setup } = experiment;
    const figures = figuresOf(experiment, seed);
    if (!json) console.log(`${title} (${name})\n${setup}\n\n${formatTable(COLUMNS, figures.map(rowOf))}\n`);
    return { name, title, setup, figures };
  });
  if (json) console.log(JSON.stringify({ formatVersion: 1, simulated: true, seed, experiments }, undefined, 2));
}
