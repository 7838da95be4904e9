import { describe } from 'vitest';
import { hasProgram } from '../support/outside.js';
import { CHROMIUM, usePortal } from './browser.js';
import { linesCases } from './lines-cases.js';
import { shellCases } from './shell-cases.js';
import { signInCases } from './sign-in-cases.js';
import { viewersCases } from './viewers-cases.js';

describe.runIf(hasProgram(CHROMIUM, '--version'))('the portal', () => {
  const portal = usePortal();

  shellCases(portal);
  linesCases(portal);
  viewersCases(portal);

  // Last, since a server that has had a key stays locked.
  signInCases(portal);
});
