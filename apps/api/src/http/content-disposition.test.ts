import fc from 'fast-check';
import { contentDisposition } from './content-disposition';

test('a name beyond ASCII is given in both forms', () => {
  expect(contentDisposition('attachment', 'dam-raw.csv')).toBe('attachment; filename="dam-raw.csv"');
  expect(contentDisposition('inline', "l'été.csv")).toBe(
    `inline; filename="l__t_.csv"; filename*=UTF-8''l%27%C3%A9t%C3%A9.csv`,
  );
});

test('any text gives one well-formed header, naming no folder and no hidden file', () => {
  const text = fc.string({
    unit: fc.oneof(fc.string({ unit: 'binary', maxLength: 1 }), fc.constantFrom(...'"\r\n;/\\.=%')),
  });
  const property = fc.property(text, (name) => {
    const header = contentDisposition('attachment', `${name}-raw.csv`);
    const [, ascii, encoded] = /^attachment; filename="([\w .()-]+)"(?:; filename\*=UTF-8''([\w%.!~-]+))?$/.exec(
      header,
    );
    expect(decodeURIComponent(encoded ?? ascii)).toMatch(/^[^.=/\\][^/\\\r\n]*raw\.csv$/);
  });
  fc.assert(property, { seed: 1 });
});
