import { openStore, type StoreConfig } from '@stillpoint/storage';
import type { Outcome } from './engine/outcome';
import { runTask } from './engine/run-task';
import type { Task } from './engine/step';
import { StepPool } from './engine/step-pool';
import { ingestedFiles, ingestTask, type InputFile } from './ingest/ingest-step';
import type { RunOptions } from './options';
import { planNext } from './plan/plan-run';
import type { RunResult } from './results/run-result';

export interface Progress {
  stage: string;
  done: number;
  total: number;
}

export interface LocalRun {
  inputs: readonly InputFile[];
  options: RunOptions;
  store: StoreConfig;
  /** With one, steps run on the calling thread. */
  threads: number;
  onProgress?: (progress: Progress) => void;
}

/** Runs the same plan as the service does, without a queue. */
export async function runLocally({
  inputs,
  options,
  store: storeConfig,
  threads,
  onProgress,
}: LocalRun): Promise<RunResult> {
  const store = await openStore(storeConfig);
  const pool = threads > 1 ? new StepPool({ threads }) : undefined;

  async function runStage<T>(
    stage: string,
    tasks: readonly Task[],
    settle: (running: Promise<Outcome>, task: Task) => Promise<T>,
  ) {
    const results: T[] = [];
    let started = 0;
    let done = 0;
    const work = async (): Promise<void> => {
      for (let index; (index = started++) < tasks.length;) {
        const task = tasks[index];
        results[index] = await settle(pool ? pool.run(task, storeConfig) : runTask(task, store), task);
        onProgress?.({ stage, done: ++done, total: tasks.length });
      }
    };
    onProgress?.({ stage, done, total: tasks.length });
    await Promise.all(Array.from({ length: threads }, work));
    return results;
  }

  try {
    const ingests = inputs.map((input) => ingestTask(input, options));
    const files = (await runStage('reading', ingests, async (running) => ingestedFiles(store, await running))).flat();
    const failures = new Map<string, string>();
    for (;;) {
      const state = await planNext({ files, options }, store, failures);
      if (state.status === 'finished') return state.result;
      await runStage(state.stage.name, state.tasks, (running, task) =>
        running.catch((error: Error) => failures.set(task.key, error.message)),
      );
    }
  } finally {
    await pool?.close();
  }
}
