import { expect } from 'vitest';
import type { Examples } from '../example.js';

export const examples: Examples = {
  help: { check: ({ stdout }) => expect(stdout).toContain('slitworks reduce DIR') },
  recipes: { check: ({ stdout }) => expect(stdout).toMatch(/^ *extract /m) },
};
