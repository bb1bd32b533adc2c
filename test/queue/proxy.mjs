import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';

/**
 * A network path to a Redis on loopback, which a test can spoil. Its properties may be changed at
 * any time: `target` is the port for new connections, if any, `upRate` and `downRate` are bytes a
 * second, sent `burst` bytes at a time, and `latency` makes each answer milliseconds late.
 */
export async function openProxy(t, target) {
  const server = createServer((near) => {
    if (proxy.target === undefined) return near.destroy();
    const far = connect(proxy.target, '127.0.0.1');
    const pair = { near, far, isSilent: false, sent: '' };
    proxy.pairs.push(pair);
    carry(pair, near, far, 'upRate');
    carry(pair, far, near, 'downRate');
  });

  /** It reads all that comes at once, as a large buffer would, so the sender sees no delay. */
  function carry(pair, from, to, rate) {
    let carried = Promise.resolve();
    from.setNoDelay().on('error', () => {});
    from.on('close', () => carried.then(() => pair.isSilent || to.destroy()));
    from.on('data', (data) => {
      if (from === pair.near && pair.sent.length < 1e5) pair.sent += data.toString('latin1');
      const arrived = from === pair.far && proxy.latency && delay(proxy.latency);
      carried = carried.then(async () => {
        await arrived;
        for (let rest = data; rest.length > 0 && !pair.isSilent && !to.destroyed;) {
          const slice = proxy[rate] ? rest.subarray(0, proxy.burst) : rest;
          if (proxy[rate]) await delay((slice.length / proxy[rate]) * 1000);
          to.write(slice);
          rest = rest.subarray(slice.length);
        }
      });
    });
  }

  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const proxy = {
    port,
    url: `redis://127.0.0.1:${port}`,
    target,
    burst: 4096,
    /** Every connection that has been made, with the start of what it has `sent`. */
    pairs: [],
    open: () => proxy.pairs.filter(({ near, isSilent }) => !near.destroyed && !isSilent),
    /** Drops all traffic on open connections and tells nobody, as a NAT does that forgets them. */
    silence(pairs = proxy.open()) {
      for (const pair of pairs) {
        pair.isSilent = true;
        pair.far.destroy();
      }
    },
    /** Sends a push message of RESP3 on each open connection, as Redis Enterprise does. */
    push(...words) {
      const encode = (word) =>
        typeof word === 'number' ? `:${word}\r\n` : `$${word.length}\r\n${word}\r\n`;
      const message = `>${words.length}\r\n${words.map(encode).join('')}`;
      for (const { near } of proxy.open()) near.write(message);
    },
    close() {
      server.close();
      for (const { near, far } of proxy.pairs) [near, far].forEach((socket) => socket.destroy());
    },
  };
  t.after(proxy.close);
  return proxy;
}
