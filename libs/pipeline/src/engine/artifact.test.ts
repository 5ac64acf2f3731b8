import fc from 'fast-check';
import { decodeArtifact, encodeArtifact } from './artifact';

const stored = (value) => new Uint8Array(Buffer.concat(encodeArtifact(value)));

test('any mix of columns and values comes back as it was', () => {
  const column = fc.oneof(fc.float64Array(), fc.float32Array(), fc.int32Array(), fc.uint8Array());
  const value = fc.record(
    { columns: fc.array(column), name: fc.string({ unit: 'binary' }), level: fc.constantFrom(NaN, -Infinity, 1.5) },
    { noNullPrototype: true },
  );
  fc.assert(
    fc.property(value, (original) => expect(decodeArtifact(stored(original))).toEqual(original)),
    { seed: 1 },
  );
});

test('a view stores only its own part of a buffer', () => {
  expect(decodeArtifact(stored(Float64Array.of(1, 2, 3, 4).subarray(1, 3)))).toEqual(Float64Array.of(2, 3));
});

test('format 1 stays readable', () => {
  const outline = '{"a":{"$array":"Int32Array","offset":0,"length":1}}';
  const hex = `53504e54 01000000 33000000 00000000 ${Buffer.from(outline).toString('hex')} 0000000000 07000000 00000000`;
  expect(decodeArtifact(new Uint8Array(Buffer.from(hex.replaceAll(' ', ''), 'hex')))).toEqual({ a: Int32Array.of(7) });
});

test('a cut, foreign or newer artifact is refused by name', () => {
  const bytes = stored(new Float64Array(10));
  expect(() => decodeArtifact(bytes.subarray(0, -8))).toThrow('cut short');
  expect(() => decodeArtifact(new Uint8Array(64))).toThrow('not a Stillpoint artifact');
  expect(() => decodeArtifact(bytes.with(4, 2))).toThrow('newer Stillpoint');
});
