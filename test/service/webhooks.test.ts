// No test here opens a socket: the resolver and the connector are both mocks.
import { Duplex } from 'node:stream';
import type { Socket } from 'node:net';
import { describe, expect, it, vi } from 'vitest';
import { TargetGuard } from '../../src/service/webhooks/guard.js';
import { post } from '../../src/service/webhooks/post.js';
import { signedHeaders } from '../../src/service/webhooks/signature.js';

const { signal } = new AbortController();

function mocked(answers: string[][], { allow = [] as string[], peer = '', answer = '204 No Content' } = {}) {
  const written: string[] = [];
  const resolve = vi.fn(async () => answers.shift() ?? []);
  const connect = vi.fn(async (address: string) => {
    const socket = new Duplex({
      read() {},
      write(chunk, _, done) {
        written.push(String(chunk));
        if (String(chunk).startsWith('POST')) this.push(`HTTP/1.1 ${answer}\r\n\r\n`);
        done();
      },
    });
    return Object.assign(socket, { remoteAddress: peer || address }) as unknown as Socket;
  });
  const guard = new TargetGuard(allow, { resolve, connect });
  const send = (url = 'http://hook.test/in?a=1') => post(guard, { url: new URL(url), headers: {}, body: '{}' }, signal);
  return { send, resolve, connect, written };
}

it('signs as the published scheme does', () => {
  const secret = `whsec_${Buffer.from(Array.from({ length: 24 }, (_, index) => index)).toString('base64')}`;
  expect(signedHeaders({ id: 'msg_1', body: '{"a":1}' }, [secret], new Date(1_700_000_000_900))).toEqual({
    'webhook-id': 'msg_1',
    'webhook-timestamp': '1700000000',
    'webhook-signature': 'v1,YOREwC5BRUvI4ezImQEgEteB7JbPr/Iy2YCZe049/5g=',
  });
});

describe('the guard', () => {
  const INTERNAL = `0.0.0.0 127.0.0.1 127.255.0.9 10.1.2.3 172.16.0.1 172.31.255.255 192.168.1.1 169.254.7.7 100.64.0.1
    198.18.0.1 224.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fd12::1 fec0::1 ff02::1 ::ffff:127.0.0.1 ::ffff:a01:203
    ::ffff:203.0.113.5 ::10.1.2.3 64:ff9b::a01:203 2002:a01:203:: 2001:0:1::1 not-an-address`.split(/\s+/);

  it.each(INTERNAL)('refuses a name that resolves to %s', async (address) => {
    const { send, connect } = mocked([[address]]);
    await expect(send()).rejects.toThrow(/not a public address/);
    expect(connect).not.toHaveBeenCalled();
  });

  it.each(['2130706433', '0x7f.1', '017700000001', '127.1', '[::1]', '[::ffff:10.1.2.3]', '0'])(
    'refuses the host %s',
    async (host) => {
      const { send, connect } = mocked([['203.0.113.5']]);
      await expect(send(`http://${host}/`)).rejects.toThrow(/not a public address/);
      expect(connect).not.toHaveBeenCalled();
    },
  );

  it.each(['203.0.113.5', '172.32.0.1', '2001:db8::5'])(
    'connects to %s, and to no internal address beside it',
    async (address) => {
      const { send, connect, written } = mocked([['10.1.2.3', address]]);
      expect(await send()).toMatchObject({ status: 204 });
      expect(connect.mock.calls).toEqual([[address, 80, signal]]);
      expect(written.join('')).toMatch(/^POST \/in\?a=1 HTTP\/1.1\r\nhost: hook.test\r\n/);
    },
  );

  it('resolves once for each attempt, so a name that turns private is refused', async () => {
    const { send, resolve, connect } = mocked([['203.0.113.5'], ['127.0.0.1']]);
    await send();
    await expect(send()).rejects.toThrow(/not a public address/);
    expect([resolve.mock.calls.length, connect.mock.calls.length]).toEqual([2, 1]);
  });

  it('writes nothing to a socket that ended up at a private address', async () => {
    const { send, written } = mocked([['203.0.113.5']], { peer: '10.1.2.3' });
    await expect(send()).rejects.toThrow(/not a public address/);
    expect(written).toEqual([]);
  });

  it('allows what the operator names, and no more', async () => {
    const { send } = mocked([['10.1.2.3'], ['fd12::1'], ['10.2.0.1']], { allow: ['10.1.0.0/16', 'fd12::1'] });
    expect([(await send()).status, (await send()).status]).toEqual([204, 204]);
    await expect(send()).rejects.toThrow(/not a public address/);
    for (const range of ['10.0.0.0/33', '10.0.0.0/', 'true'])
      expect(() => mocked([], { allow: [range] })).toThrow(range);
  });

  it('fails on a name without an address, and on a switch of protocols', async () => {
    await expect(mocked([]).send()).rejects.toThrow(/has no address/);
    const answer = '101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: other';
    await expect(mocked([['203.0.113.5']], { answer }).send()).rejects.toThrow(/without an answer/);
  });
});
