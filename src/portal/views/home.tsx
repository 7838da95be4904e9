import type { VNode } from 'preact';
import { Page } from '../ui/index.js';

export function Home(): VNode {
  return <Page title="Nights" />;
}
