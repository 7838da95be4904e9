import { request } from 'node:http';
import { isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { VERSION } from '../../package-files.js';
import { hostOf, type TargetGuard } from './guard.js';

export interface Posting {
  url: URL;
  headers: Record<string, string>;
  body: string;
}

export interface Reply {
  status: number;
  retryAfter?: string;
}

function secured(socket: Socket, url: URL): Socket {
  if (url.protocol !== 'https:') return socket;
  const host = hostOf(url);
  return connectTls({ socket, host, servername: isIP(host) ? undefined : host });
}

/** One POST on a connection of its own. It follows no redirect, uses no proxy, and reads no answer's body. */
export async function post(guard: TargetGuard, { url, headers, body }: Posting, signal: AbortSignal): Promise<Reply> {
  const socket = await guard.connect(url, signal);
  try {
    return await new Promise((resolve, reject) => {
      socket.on('error', reject);
      const outgoing = request({
        method: 'POST',
        path: url.pathname + url.search,
        headers: {
          ...headers,
          host: url.host,
          'content-type': 'application/json',
          'user-agent': `slitworks/${VERSION}`,
        },
        createConnection: () => secured(socket, url),
        signal,
      });
      outgoing.on('response', (answer) => {
        resolve({ status: answer.statusCode ?? 0, retryAfter: answer.headers['retry-after'] });
        answer.destroy();
      });
      outgoing.on('error', reject);
      // An answer of 101 closes the request with neither a response nor an error.
      outgoing.on('close', () => reject(new Error('The connection closed without an answer.')));
      outgoing.end(body);
    });
  } finally {
    socket.destroy();
  }
}
