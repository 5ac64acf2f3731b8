import { csvOf } from './csv';
import { tableOfRows } from './table';

async function textOf(table) {
  let text = '';
  for await (const chunk of csvOf(table)) text += chunk;
  return text;
}

test.each([
  ['=1+1', "'=1+1"],
  ['+1', "'+1"],
  ['-1', "'-1"],
  ['@SUM(A1)', "'@SUM(A1)"],
  ['a;=1+1', '"a;=1+1"'],
  ['a,"b"', '"a,""b"""'],
])('the name %s stays text beside a negative number', async (site, cell) => {
  const table = tableOfRows({ east: 'number', site: 'text' }, [{ east: -0.002, site }]);
  expect(await textOf(table)).toBe(`east,site\n-0.002,${cell}\n`);
});
