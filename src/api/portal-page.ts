import type { FastifyReply } from 'fastify';
import { type Html, html } from './html.js';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' blob:",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

const PORTAL = html`<link rel="stylesheet" href="/portal/main.css" />
  <script type="module" src="/portal/main.js"></script>`;

/** The page that starts the portal. `plain` is for clients without JavaScript; the portal replaces it. */
export function sendPage(reply: FastifyReply, title: string, plain?: Html, { plainOnly = false } = {}): FastifyReply {
  const { caller } = reply.request;
  const fallback = caller ? html`<p>This view needs JavaScript.</p>` : html`<p><a href="/sign-in">Sign in</a></p>`;
  const page = html`<!doctype html>
    <html lang="en" data-access="${caller ? 'granted' : 'key-required'}">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <meta name="color-scheme" content="light dark" />
      <title>${title} - slitworks</title>
      <link rel="icon" href="/portal/icon.svg" />
      ${plainOnly ? undefined : PORTAL}
      <div id="plain">
        <nav><a href="/">Reductions</a> | <a href="/frames">Frames</a> | <a href="/docs">API reference</a></nav>
        <h1>${title}</h1>
        ${plain ?? fallback}
      </div>
    </html>`;
  return reply
    .type('text/html; charset=utf-8')
    .headers({ 'content-security-policy': POLICY, 'cache-control': 'no-store', 'referrer-policy': 'same-origin' })
    .send(page.markup);
}
