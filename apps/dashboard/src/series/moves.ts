import type { Span, Timeline } from '@stillpoint/views';

const ZOOM_FACTOR = 3;

interface Move {
  label: string;
  sign: string;
  key: string;
  /** Undefined is the whole run. */
  from: (view: Span) => Span | undefined;
}

const by =
  (shift: number, scale: number) =>
  ({ start, end }: Span): Span => {
    const [middle, half] = [(start + end) / 2 + shift * (end - start), ((end - start) / 2) * scale];
    return { start: middle - half, end: middle + half };
  };

export const MOVES: Move[] = [
  { label: 'Earlier', sign: '←', key: 'ArrowLeft', from: by(-0.5, 1) },
  { label: 'Later', sign: '→', key: 'ArrowRight', from: by(0.5, 1) },
  { label: 'Zoom in', sign: '+', key: '+', from: by(0, 1 / ZOOM_FACTOR) },
  { label: 'Zoom out', sign: '−', key: '-', from: by(0, ZOOM_FACTOR) },
  { label: 'Show all', sign: 'All', key: '0', from: () => undefined },
];

/** The nearest view that lies between 0 and `length`, and is at least `narrowest` wide. */
export function confine({ start, end }: Span, length: number, narrowest: number): Span {
  const width = Math.min(length, Math.max(narrowest, end - start));
  const first = Math.max(0, Math.min(length - width, (start + end - width) / 2));
  return { start: first, end: first + width };
}

/** A view that would show only a closed gap is carried on, the way that it was going, to the data beyond. */
export function pastGap(view: Span, earlier: Span, { stretches }: Timeline): Span {
  const next = stretches.findIndex(({ place }) => place >= view.end);
  if (next < 1) return view;
  const { place, start, end } = stretches[next - 1];
  const [gapStart, gapEnd, width] = [place + end - start, stretches[next].place, view.end - view.start];
  if (view.start < gapStart) return view;
  const first = view.start < earlier.start ? gapStart - width : gapEnd;
  return { start: first, end: first + width };
}
