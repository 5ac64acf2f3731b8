/** The data or the options are at fault. The message names the cause, and trying again cannot help. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
