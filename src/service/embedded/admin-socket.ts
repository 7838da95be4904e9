// How a command reaches the embedded database while a server holds it.
import { once } from 'node:events';
import { chmod, mkdir, mkdtemp, readlink, rm, symlink } from 'node:fs/promises';
import { createServer, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Duplex } from 'node:stream';
import pg from 'pg';
import { openInSteps } from '../closers.js';

/** Of a socket's path, on macOS. Linux allows 107. */
const MOST_PATH_BYTES = 103;
/** A command that is suspended in a transaction must not hold the one session for ever. */
const SILENCE_MS = 300_000;

const socketIn = (root: string) => join(root, 'admin', 'socket');

/** Only the folder's owner may connect. The caller holds the folder's lock. */
export function serveAdminSocket(root: string, connect: () => Duplex): Promise<{ close(): Promise<void> }> {
  return openInSteps(async (closers) => {
    const remove = (folder: string) => rm(folder, { recursive: true, force: true });
    const folder = join(root, 'admin');
    await remove(folder);
    await mkdir(folder, { mode: 0o700 });
    closers.add(() => remove(folder));
    let path = socketIn(root);
    if (Buffer.byteLength(path) > MOST_PATH_BYTES) {
      const elsewhere = await mkdtemp(join(tmpdir(), 'slitworks-'));
      closers.add(() => remove(elsewhere));
      path = join(elsewhere, 'socket');
      await symlink(path, socketIn(root));
    }

    const sockets = new Set<Socket>();
    const server = createServer((socket) => {
      const session = connect();
      const end = () => {
        sockets.delete(socket);
        socket.destroy();
        session.destroy();
      };
      sockets.add(socket);
      socket.setTimeout(SILENCE_MS, end).on('error', end).on('close', end);
      socket.pipe(session.on('error', end)).pipe(socket);
    });
    await once(server.listen(path), 'listening');
    closers.add(() => {
      sockets.forEach((socket) => socket.destroy());
      return new Promise((closed) => server.close(closed));
    });
    await chmod(path, 0o600);
    return { close: () => closers.close() };
  });
}

/** A pool on the database of the server that runs in `root`, if one does. */
export async function connectAdminSocket(root: string): Promise<pg.Pool | undefined> {
  const path = await readlink(socketIn(root)).catch(() => socketIn(root));
  const stream = () => {
    const socket = new Socket();
    const connect = socket.connect.bind(socket);
    return Object.assign(socket, { connect: () => connect(path) });
  };
  const pool = new pg.Pool({ user: 'postgres', database: 'postgres', ssl: false, stream });
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  try {
    await pool.query('SELECT 1');
    return pool;
  } catch {
    await pool.end();
    return undefined;
  }
}
