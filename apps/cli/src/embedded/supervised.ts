import type { ChildProcess } from 'node:child_process';

const FIRST_DELAY_MILLISECONDS = 250;
const LONGEST_DELAY_MILLISECONDS = 15_000;
const STEADY_MILLISECONDS = 30_000;

/** A child process that is started again whenever it ends, more slowly if it keeps ending. */
export class Supervised {
  /** Since it last ran steadily. */
  restarts = 0;
  private child?: ChildProcess;
  private ended = Promise.resolve();
  private timer?: NodeJS.Timeout;
  private isStopping = false;

  constructor(
    private readonly name: string,
    private readonly stopSignal: NodeJS.Signals,
    private readonly spawnChild: () => ChildProcess,
  ) {
    this.start();
  }

  async stop(graceSeconds: number): Promise<void> {
    this.isStopping = true;
    clearTimeout(this.timer);
    this.child?.kill(this.stopSignal);
    const deadline = setTimeout(() => this.child?.kill('SIGKILL'), graceSeconds * 1000);
    await this.ended;
    clearTimeout(deadline);
  }

  private start(): void {
    const startedAt = Date.now();
    const child = (this.child = this.spawnChild());
    this.ended = new Promise<string>((resolve) => {
      child.on('exit', (status, signal) => resolve(signal ?? `status ${status}`));
      child.on('error', (error) => resolve(error.message));
    }).then((cause) => {
      if (this.isStopping) return;
      if (Date.now() - startedAt > STEADY_MILLISECONDS) this.restarts = 0;
      console.error(`${this.name} ended (${cause}); starting it again.`);
      const delay = Math.min(FIRST_DELAY_MILLISECONDS * 2 ** this.restarts++, LONGEST_DELAY_MILLISECONDS);
      this.timer = setTimeout(() => this.start(), delay);
    });
  }
}
