import { Timeline } from '@stillpoint/views';
import { confine, pastGap } from './moves';

test('a view stays within the run, and no narrower than a few epochs', () => {
  expect(confine({ start: -50, end: 50 }, 1000, 10)).toEqual({ start: 0, end: 100 });
  expect(confine({ start: 500, end: 502 }, 1000, 10)).toEqual({ start: 496, end: 506 });
  expect(confine({ start: -900, end: 2000 }, 1000, 10)).toEqual({ start: 0, end: 1000 });
});

test('a view never rests in a closed gap', () => {
  // Two sessions of 1000 s, with a gap from 1000 to 1030 between them.
  const timeline = new Timeline([0, 86_400], 1000);
  const inGap = { start: 1005, end: 1015 };
  expect(pastGap(inGap, { start: 995, end: 1005 }, timeline)).toEqual({ start: 1030, end: 1040 });
  expect(pastGap(inGap, { start: 1025, end: 1035 }, timeline)).toEqual({ start: 990, end: 1000 });
  expect(pastGap({ start: 995, end: 1005 }, inGap, timeline)).toEqual({ start: 995, end: 1005 });
});
