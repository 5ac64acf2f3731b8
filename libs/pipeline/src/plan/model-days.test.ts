import { parseDate } from '@stillpoint/gnss';
import { chooseModelDays } from './model-days';

const may = (dayOfMonth) => parseDate('2024-05-01') + dayOfMonth - 1;
const days = [1, 2, 3, 9, 10, 11, 12].map(may);

function chosen(options, systems = ['G']) {
  const { candidates, count, cycleDays } = chooseModelDays(may(11), days, systems, { changeDates: [], ...options });
  return [...candidates.slice(0, count), ...cycleDays].map((day) => day - may(0));
}

test.each([
  [{ modelDays: 3 }, [10, 9, 3]],
  [{ modelDays: 'first' }, [1]],
  [{ modelDays: '2024-05-03..2024-05-12' }, [3, 9, 10]],
  [{ modelDays: 7, changeDates: ['2024-05-09', '2024-05-12'] }, [10, 9]],
  [{ modelDays: 'first', changeDates: ['2024-05-11'] }, []],
])('%j takes only earlier days: %j', (options, expected) => {
  expect(chosen(options)).toEqual(expected);
});

test('GLONASS and Galileo also reach one cycle back', () => {
  expect(chosen({ modelDays: 1 }, ['G', 'R', 'E'])).toEqual([10, 1, 3]);
});
