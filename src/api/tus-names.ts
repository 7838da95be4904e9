export const TUS_VERSION = '1.0.0';
export const TUS_CHUNK_TYPE = 'application/offset+octet-stream';
/** Names the frame that a complete upload became. */
export const FRAME_HEADER = 'slitworks-frame-id';
