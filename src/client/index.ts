export { type Client, type ClientOptions, createClient, dataOf, type Schemas, ServiceError } from './client.js';
export { followEvents, type ProgressEvent } from './events.js';
export { uploadFrame } from './upload.js';
