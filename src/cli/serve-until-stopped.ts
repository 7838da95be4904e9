import { resolve } from 'node:path';
import { type Server, type ServerOptions, startServer } from '../api/server.js';
import { namedPlugins } from '../runner/plugins/names.js';
import { codeOf, messageOf } from '../service/errors.js';
import { EXIT, type ExitStatus } from './command.js';
import { runDemo } from './demo.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'];

const tell = (message: string) => process.stderr.write(`${message}\n`);

async function start(options: ServerOptions): Promise<Server> {
  try {
    return await startServer({ env: process.env, plugins: namedPlugins(), ...options });
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
    throw new Error(`Port ${options.port} is in use. Choose another with --port.`, { cause: error });
  }
}

/** Signals after the first are ignored: npm passes on a Ctrl-C that the terminal has already sent. */
const stopRequested = () =>
  new Promise<void>((stop) => STOP_SIGNALS.forEach((signal) => process.on(signal, () => stop())));

export async function serveUntilStopped(options: ServerOptions, { demo }: { demo?: boolean }): Promise<ExitStatus> {
  const server = await start(options);
  const stopped = stopRequested();
  process.stdout.write(`slitworks is listening on ${server.url}\n`);
  if (!demo && process.env.SLITWORKS_WARM_UP !== '0') server.service.warmUp();
  if (!options.withoutApi)
    tell(`The data folder is ${resolve(options.data)}. The API is described at ${server.url}/docs`);
  if (demo)
    runDemo(server.url, resolve(options.data, 'demo')).catch((error) => tell(`The demo failed: ${messageOf(error)}`));

  const failure = await Promise.race([stopped, server.failure]);
  if (failure) tell(`slitworks: the database failed, so the server stops: ${failure.message}`);
  await server.close();
  // Otherwise a demo in progress would wait for the server to come back.
  process.exit(failure ? EXIT.failed : EXIT.done);
}
