export {
  type Client,
  type ClientOptions,
  createClient,
  dataOf,
  type Schemas,
  ServiceError,
  UnreachableError,
} from './client.js';
export { followEvents, type ProgressEvent } from './events.js';
export { uploadFrame } from './upload.js';
export { type Patience, patiently, waitForEnd } from './waiting.js';
