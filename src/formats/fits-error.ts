export type FitsErrorCode = 'not-fits' | 'truncated' | 'bad-card' | 'corrupt' | 'unsupported' | 'limit';

/** The only error that reading a FITS file throws, whatever its bytes. */
export class FitsError extends Error {
  override readonly name = 'FitsError';

  constructor(
    readonly code: FitsErrorCode,
    message: string,
  ) {
    super(message);
  }
}
