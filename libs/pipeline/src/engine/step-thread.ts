import { openStore, type StoreConfig } from '@stillpoint/storage';
import type { Outcome } from './outcome';
import { runTask } from './run-task';
import type { Task } from './step';

/** The entry point of a `StepPool` thread. */
export default async function ({ task, store }: { task: Task; store: StoreConfig }): Promise<Outcome> {
  return runTask(task, await openStore(store));
}
