// Every export adds the routes of one resource under /v1.
export { accessRoutes } from './access.js';
export { deletionRoutes } from './deletion.js';
export { eventRoutes } from './events.js';
export { frameRoutes } from './frames.js';
export { instrumentRoutes } from './instruments.js';
export { jobRoutes } from './jobs.js';
export { previewRoutes } from './previews.js';
export { productRoutes } from './products.js';
export { recipeRoutes } from './recipes.js';
export { reductionRoutes } from './reductions.js';
export { resumableUploadRoutes } from './resumable-uploads.js';
export { ruleRoutes } from './rules.js';
export { uploadRoutes } from './uploads.js';
export { webhookRoutes } from './webhooks.js';
