import { InputError } from '@stillpoint/gnss';
import type { ObjectStore } from '@stillpoint/storage';
import { STEPS } from '../steps';
import { type Outcome, readOutcome, storeOutput, writeOutcome } from './outcome';
import { withReadBuffers } from './read-buffers';
import { canonicalJson, type Task } from './step';

async function compute(task: Task, store: ObjectStore): Promise<Outcome> {
  const step = STEPS.find(({ name }) => name === task.step);
  if (!step) throw new Error(`There is no step named ${task.step}`);
  try {
    return await withReadBuffers(store, async (lending) => {
      const output = await step.run(JSON.parse(canonicalJson(task.input)), lending);
      return 'skipped' in output ? { status: 'skipped', reason: output.skipped } : storeOutput(store, task.key, output);
    });
  } catch (error) {
    if (error instanceof InputError) return { status: 'rejected', reason: error.message };
    throw error;
  }
}

/** Runs a task unless its outcome is already stored. It throws only where trying again might help. */
export async function runTask(task: Task, store: ObjectStore): Promise<Outcome> {
  const stored = await readOutcome(store, task.key);
  if (stored) return stored;
  const outcome = await compute(task, store);
  await writeOutcome(store, task.key, outcome);
  return outcome;
}
