/** Tells responses that would never end by themselves, such as event streams, that the process is stopping. */
export class Shutdown {
  hasBegun = false;

  begin(): void {
    this.hasBegun = true;
  }
}
