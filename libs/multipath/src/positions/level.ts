import { mean, median, robustSigma } from '@stillpoint/signal';

/** Multipath has periods of up to tens of minutes. What lasts much longer is the antenna's own level. */
const BLOCK_SECONDS = 600;
const LEAST_BLOCKS_EACH_SIDE = 3;
/** How many times the scatter of the block medians a change must be, to count as movement. */
const MOVEMENT_THRESHOLD = 5;
const CLIP_SIGMAS = 5;

interface Stretch {
  start: number;
  end: number;
}

/** The mean, once wild values are pulled in. Unlike the median, it leaves offsets that sum to nearly nothing. */
function clippedMean(values: Float64Array): number {
  const centre = median(values);
  const reach = CLIP_SIGMAS * robustSigma(values);
  return centre + mean(values.map((value) => Math.max(-reach, Math.min(reach, value - centre))));
}

function blocksOf(seconds: Float64Array, { start, end }: Stretch): Stretch[] {
  const blocks: Stretch[] = [];
  for (let row = start; row < end; row++) {
    const last = blocks.at(-1);
    if (last && seconds[row] < seconds[last.start] + BLOCK_SECONDS) last.end = row + 1;
    else blocks.push({ start: row, end: row + 1 });
  }
  return blocks;
}

const absoluteMisfit = (values: Float64Array): number => {
  const centre = median(values);
  return values.reduce((sum, value) => sum + Math.abs(value - centre), 0);
};

/** The block before which the level best splits in two. */
function bestSplit(levels: Float64Array): { block: number; misfit: number } {
  let best = { block: 0, misfit: Infinity };
  for (let block = LEAST_BLOCKS_EACH_SIDE; block <= levels.length - LEAST_BLOCKS_EACH_SIDE; block++) {
    const misfit = absoluteMisfit(levels.subarray(0, block)) + absoluteMisfit(levels.subarray(block));
    if (misfit < best.misfit) best = { block, misfit };
  }
  return best;
}

/** The row, near a block boundary, at which the values pass from one level to the other. */
function stepRow(values: Float64Array, { start, end }: Stretch, before: number, after: number): number {
  let best = { row: start, gain: 0 };
  let gain = 0;
  for (let row = start; row < end; row++) {
    gain += Math.abs(values[row] - after) - Math.abs(values[row] - before);
    if (gain > best.gain) best = { row: row + 1, gain };
  }
  return best.row;
}

/** The median of the slopes between blocks half the stretch apart. */
function robustSlope(times: Float64Array, levels: Float64Array): number {
  const half = levels.length >> 1;
  return median(
    levels.subarray(half).map((level, block) => (level - levels[block]) / (times[block + half] - times[block])),
  );
}

function blockLevels(seconds: Float64Array, values: Float64Array, stretch: Stretch) {
  const blocks = blocksOf(seconds, stretch);
  return {
    blocks,
    times: Float64Array.from(blocks, ({ start, end }) => (seconds[start] + seconds[end - 1]) / 2),
    levels: Float64Array.from(blocks, ({ start, end }) => median(values.subarray(start, end))),
  };
}

/**
 * The values about the day's own level. That level is one number, unless the antenna stepped or crept during the day:
 * then it follows the movement, which would otherwise come back as a false signal on every later day.
 */
export function aboutOwnLevel(seconds: Float64Array, values: Float64Array): { offsets: Float64Array; moved: boolean } {
  const offsets = values.slice();
  const whole = { start: 0, end: values.length };
  const { levels: allLevels } = blockLevels(seconds, values, whole);
  const changes = allLevels.subarray(1).map((level, block) => level - allLevels[block]);
  const leastMovement = changes.length === 0 ? Infinity : (MOVEMENT_THRESHOLD * robustSigma(changes)) / Math.SQRT2;
  let moved = false;

  const removeLevel = (stretch: Stretch): void => {
    const { blocks, times, levels } = blockLevels(seconds, offsets, stretch);
    const part = offsets.subarray(stretch.start, stretch.end);
    if (blocks.length >= 2 * LEAST_BLOCKS_EACH_SIDE) {
      const slope = robustSlope(times, levels);
      const split = bestSplit(levels);
      const [before, after] = [median(levels.subarray(0, split.block)), median(levels.subarray(split.block))];
      const isCreep = absoluteMisfit(levels.map((level, block) => level - slope * times[block])) < split.misfit;
      if (!isCreep && Math.abs(after - before) > leastMovement) {
        moved = true;
        const row = stepRow(
          offsets,
          { start: blocks[split.block - 1].start, end: blocks[split.block].end },
          before,
          after,
        );
        removeLevel({ start: stretch.start, end: row });
        removeLevel({ start: row, end: stretch.end });
        return;
      }
      if (Math.abs(slope) * (times[times.length - 1] - times[0]) > leastMovement) {
        moved = true;
        part.forEach((value, row) => (part[row] = value - slope * seconds[stretch.start + row]));
      }
    }
    const level = clippedMean(part);
    for (let row = 0; row < part.length; row++) part[row] -= level;
  };
  removeLevel(whole);
  return { offsets, moved };
}
