// Picks the deployment that the service's tests run against. `npm run test:shared` sets the variable.
const servers = process.env.SLITWORKS_TEST_SERVERS;

export const isShared = servers !== undefined;

/** The settings of a new installation: none for the embedded one, or its own database, key prefix and bucket. */
export async function testDeployment(): Promise<Record<string, string>> {
  if (servers === undefined) return {};
  const { newInstallation } = await import('./servers.js');
  return newInstallation(JSON.parse(servers) as Record<string, string>);
}
