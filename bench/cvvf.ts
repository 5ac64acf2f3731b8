// The default CVVF against the published procedure on SciPy, on a day at 1 Hz. It needs python3 with SciPy.
import { cvvf, difference, Random, rms } from '@stillpoint/signal';
import { execFileSync, spawnSync } from 'node:child_process';

interface Outcome {
  cpuSeconds: number;
  smoothed: ArrayLike<number>;
}

const SAMPLES = 86_400;
const NOISE_LEVELS = [0.2, 1, 3.5];

const sine = (seconds: number, periodSeconds: number): number => Math.sin((2 * Math.PI * seconds) / periodSeconds);
const time = new Float64Array(SAMPLES).map((_, second) => second);
const truth = time.map((t) => 2 * sine(t, 1200) * sine(t, 300) + 0.5 * sine(t, 150) + 0.5 * sine(t, 40));

/** Debian's package serves only the system's Python, which need not be the first on the path. */
const python = ['python3', '/usr/bin/python3'].find((path) => spawnSync(path, ['-c', 'import scipy']).status === 0);

function runOurs(values: Float64Array): Outcome {
  const before = process.cpuUsage();
  const { smoothed } = cvvf(time, values);
  const { user, system } = process.cpuUsage(before);
  return { cpuSeconds: (user + system) / 1e6, smoothed };
}

function runPeer(python: string, values: Float64Array): Outcome {
  // One BLAS thread, or idle threads would add to the peer's CPU time.
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  const output = execFileSync(python, ['bench/cvvf_peer.py'], { input: values, env, maxBuffer: 2 ** 26 });
  return JSON.parse(output.toString()) as Outcome;
}

const errorOf = ({ smoothed }: Outcome): number => Number(rms(difference(smoothed, truth)).toFixed(4));

if (!python) {
  console.error('This benchmark needs Python 3 with SciPy: `apt-get install python3-scipy`, or `pip install scipy`.');
  process.exit(1);
}

// The first row includes the time that compiling takes.
console.table(
  NOISE_LEVELS.map((sigma) => {
    const random = new Random(1);
    const values = truth.map((value) => value + sigma * random.normal());
    const [ours, peer] = [runOurs(values), runPeer(python, values)];
    return {
      'noise σ': sigma,
      'our CPU, ms': Math.round(1000 * ours.cpuSeconds),
      'SciPy CPU, ms': Math.round(1000 * peer.cpuSeconds),
      'times as fast': Math.round(peer.cpuSeconds / ours.cpuSeconds),
      'our RMS error': errorOf(ours),
      'SciPy RMS error': errorOf(peer),
    };
  }),
);
