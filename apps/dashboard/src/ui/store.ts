import { useEffect, useState } from 'preact/hooks';

/** A value outside any component, which components can follow. */
export class Store<T> {
  private readonly listeners = new Set<(value: T) => void>();

  constructor(private current: T) {}

  get value(): T {
    return this.current;
  }

  set(value: T): void {
    this.current = value;
    for (const listener of this.listeners) listener(value);
  }

  /** Calls the listener now and on each change. The result stops that. */
  follow(listener: (value: T) => void): () => void {
    this.listeners.add(listener);
    listener(this.current);
    return () => this.listeners.delete(listener);
  }
}

export function useStore<T>(store: Store<T>): T {
  const [value, setValue] = useState(store.value);
  useEffect(() => store.follow(setValue), [store]);
  return value;
}

/** A store that outlives the page, where the browser allows that. */
export function rememberedStore(name: string): Store<string | null> {
  const item = `stillpoint.${name}`;
  try {
    const store = new Store(localStorage.getItem(item));
    store.follow((value) => (value === null ? localStorage.removeItem(item) : localStorage.setItem(item, value)));
    return store;
  } catch {
    return new Store<string | null>(null);
  }
}
