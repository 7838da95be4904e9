import { type Network, TargetGuard } from './guard.js';

export interface WebhookOptions {
  /** Addresses and ranges that are not public and may still be called, with commas. Default: SLITWORKS_WEBHOOK_ALLOW. */
  allow?: string;
  network?: Network;
  /** The pause after each failed attempt. When they run out, the message is given up. */
  pauseSeconds?: readonly number[];
  timeoutSeconds?: number;
}

export interface WebhookSettings {
  guard: TargetGuard;
  pauseSeconds: readonly number[];
  timeoutSeconds: number;
}

const HOUR = 3600;
const PAUSE_SECONDS = [5, 60, 300, HOUR / 2, 2 * HOUR, 5 * HOUR, 10 * HOUR, 14 * HOUR, 20 * HOUR, 24 * HOUR];

export function webhookSettings(options: WebhookOptions = {}): WebhookSettings {
  const { allow = process.env.SLITWORKS_WEBHOOK_ALLOW ?? '', pauseSeconds = PAUSE_SECONDS } = options;
  const guard = new TargetGuard(allow.split(/[\s,]+/).filter(Boolean), options.network);
  return { guard, pauseSeconds, timeoutSeconds: options.timeoutSeconds ?? 20 };
}
