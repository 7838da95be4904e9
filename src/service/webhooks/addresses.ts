import { BlockList, isIP } from 'node:net';

const familyOf = (address: string) => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** Reads addresses and ranges, such as 10.0.0.7 and fd00::/8. */
export function addressRanges(ranges: readonly string[]): BlockList {
  const list = new BlockList();
  for (const range of ranges) {
    const [, address = '', prefix] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(range) ?? [];
    const bits = isIP(address) === 6 ? 128 : 32;
    if (!isIP(address) || Number(prefix) > bits) {
      throw new Error(`Webhooks can be allowed to an address or a range such as 10.1.0.0/16, not "${range}".`);
    }
    list.addSubnet(address, Number(prefix ?? bits), familyOf(address));
  }
  return list;
}

const SPECIAL_V4 = addressRanges([
  '0.0.0.0/8', // this host
  '10.0.0.0/8',
  '100.64.0.0/10', // carrier-grade NAT
  '127.0.0.0/8',
  '169.254.0.0/16', // link-local
  '172.16.0.0/12',
  '192.0.0.0/24', // protocol assignments
  '192.88.99.0/24', // 6to4 relays
  '192.168.0.0/16',
  '198.18.0.0/15', // benchmarking
  '224.0.0.0/3', // multicast, reserved and broadcast
]);
/** Loopback, unique-local, link-local, multicast, IPv4-mapped and NAT64 addresses all lie outside this. */
const GLOBAL_V6 = addressRanges(['2000::/3']);
/** Teredo and 6to4 carry an IPv4 address, which may be private. */
const TUNNELS_V6 = addressRanges(['2001::/23', '2002::/16']);

function isPublic(address: string): boolean {
  if (isIP(address) === 4) return !SPECIAL_V4.check(address, 'ipv4');
  return GLOBAL_V6.check(address, 'ipv6') && !TUNNELS_V6.check(address, 'ipv6');
}

export function isPermitted(address: string, allowed: BlockList): boolean {
  return isIP(address) !== 0 && (isPublic(address) || allowed.check(address, familyOf(address)));
}
