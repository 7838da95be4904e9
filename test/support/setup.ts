// Runs before each test file. Files share a process, so each must leave it as it was.
import { afterAll, vi } from 'vitest';
import { removeScratchFolders } from './outside.js';

afterAll(() => {
  vi.unstubAllEnvs();
  removeScratchFolders();
});
