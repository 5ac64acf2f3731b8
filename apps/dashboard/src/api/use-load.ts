import { useLayoutEffect, useState } from 'preact/hooks';

export interface Loading<T> {
  /** The last that arrived. It stays while a newer one is on its way. */
  value?: T;
  error?: string;
  isBusy: boolean;
  reload: () => void;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/**
 * Loads again whenever `inputs` change.
 * @param refreshSeconds how soon a value is loaded anew; undefined for never
 */
export function useLoad<T>(
  load: (signal: AbortSignal) => Promise<T>,
  inputs: unknown[],
  refreshSeconds?: (value: T) => number | undefined,
): Loading<T> {
  const [round, setRound] = useState(0);
  const request = JSON.stringify([inputs, round]);
  const [answer, setAnswer] = useState<{ request?: string; value?: T; error?: string }>({});
  const reload = () => setRound((earlier) => earlier + 1);

  // A plain effect would wait for a paint, at each step of a page's chain of requests.
  useLayoutEffect(() => {
    const stop = new AbortController();
    let timer: number | undefined;
    const settle = (outcome: typeof answer) => {
      if (stop.signal.aborted) return;
      setAnswer({ request, ...outcome });
      const seconds = outcome.value === undefined ? undefined : refreshSeconds?.(outcome.value);
      if (seconds !== undefined) timer = window.setTimeout(reload, seconds * 1000);
    };
    load(stop.signal).then(
      (value) => settle({ value }),
      (error) => settle({ value: answer.value, error: messageOf(error) }),
    );
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [request]);

  return { value: answer.value, error: answer.error, isBusy: answer.request !== request, reload };
}

export interface Action {
  isBusy: boolean;
  error?: string;
  start: (work: () => Promise<unknown>) => void;
}

/** Follows something that the user sets off. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'start'>>({ isBusy: false });
  function start(work: () => Promise<unknown>): void {
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error) => setState({ isBusy: false, error: messageOf(error) }),
    );
  }
  return { ...state, start };
}
