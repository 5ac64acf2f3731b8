import { encodeArtifact } from '../engine/artifact';
import { decodeSavedModel, encodeSavedModel } from './saved-model';

const recipe = { weights: 'elevation', gains: { sdFilter: 1, skyMap: 0, skyMapAlone: 0 }, uncoveredWeight: 1 };
const pass = { startSeconds: 30, nodes: 3, bands: { 1: Float32Array.of(0.002, NaN, -0.001) } };
const model = {
  days: [16_129],
  baseEcef: [1, 2, 3],
  roverEnu: [4, 5, 6],
  alpha: 2,
  recipes: { 'sd-filter': recipe, 'sky-map': recipe, best: recipe },
  skyMaps: [],
  satellites: [
    { satellite: 'G01', day: 16_129, repeat: { cycleDays: 1, advanceSeconds: 245 }, stepSeconds: 5, passes: [pass] },
  ],
};

test('a saved model reads back as it was, at any alignment', () => {
  const shifted = Uint8Array.of(0, ...encodeSavedModel(model)).subarray(1);
  expect(decodeSavedModel(shifted)).toEqual(model);
});

test.each([
  ['cut short', () => encodeSavedModel(model).subarray(0, -8), /cut short/],
  ['of another kind', () => Buffer.concat(encodeArtifact({ model })), /not a saved model/],
  [
    'of a later version',
    () => Buffer.concat(encodeArtifact({ kind: 'stillpoint-site-model', formatVersion: 2, model })),
    /newer/,
  ],
  ['without its recipes', () => encodeSavedModel({ ...model, recipes: {} }), /damaged at recipes/],
])('one that is %s is refused', (_, bytes, message) => {
  expect(() => decodeSavedModel(bytes())).toThrow(message);
});
