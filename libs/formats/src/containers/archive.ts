import type { Chunks } from './chunks';

/** A member of an archive. It can be opened only until the next one is asked for. */
export interface Member {
  path: string;
  kind: 'file' | 'folder' | 'link';
  open(): Chunks;
}
