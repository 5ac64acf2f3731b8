import type { ComponentChildren } from 'preact';
import type { Loading } from '../api/use-load';

export function Failure({ message, retry }: { message: string; retry?: () => void }) {
  return (
    <div class="failure" role="alert">
      <p>{message}</p>
      {retry && <button onClick={retry}>Try again</button>}
    </div>
  );
}

export function Waiting({ children = 'Loading…' }: { children?: ComponentChildren }) {
  return (
    <p class="absent waiting" role="status">
      {children}
    </p>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }) {
  return (
    <section class="card empty">
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** Where a refresh fails, what was loaded before stays in view under the error. */
export function Loaded<T>({ loading, children }: { loading: Loading<T>; children: (value: T) => ComponentChildren }) {
  const { value, error, reload } = loading;
  return (
    <>
      {error !== undefined && <Failure message={error} retry={reload} />}
      {value !== undefined ? children(value) : error === undefined && <Waiting />}
    </>
  );
}
