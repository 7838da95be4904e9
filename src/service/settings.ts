export type Environment = Readonly<Record<string, string | undefined>>;

export interface RedisSettings {
  url: string;
  /** Keeps the keys of installations on one Redis apart. */
  prefix: string;
}

export interface S3Settings {
  bucket: string;
  endpoint?: string;
  region?: string;
  /** Absent: the SDK looks in its usual places. */
  credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
}

/** Where an installation keeps its parts. One that is absent is embedded. */
export interface Settings {
  databaseUrl?: string;
  redis?: RedisSettings;
  s3?: S3Settings;
}

/** The value stays out of the message, since it may hold a password. */
function urlSetting(env: Environment, name: string, schemes: readonly string[]): string | undefined {
  const url = env[name];
  if (!url) return undefined;
  if (schemes.some((scheme) => url.startsWith(`${scheme}://`))) return url;
  throw new Error(`${name} must start with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`);
}

function s3Settings(env: Environment): S3Settings | undefined {
  const endpoint = urlSetting(env, 'S3_ENDPOINT', ['https', 'http']);
  if (!env.S3_BUCKET) {
    if (endpoint) throw new Error('S3_ENDPOINT is set without S3_BUCKET.');
    return undefined;
  }
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
  const sessionToken = env.AWS_SESSION_TOKEN || undefined;
  return {
    bucket: env.S3_BUCKET,
    endpoint,
    // Other servers than Amazon's need a region only for the signature.
    region: env.AWS_REGION || env.AWS_DEFAULT_REGION || (endpoint && 'us-east-1'),
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined,
  };
}

export function readSettings(env: Environment): Settings {
  const redisUrl = urlSetting(env, 'REDIS_URL', ['redis', 'rediss']);
  return {
    databaseUrl: urlSetting(env, 'DATABASE_URL', ['postgresql', 'postgres']),
    redis: redisUrl ? { url: redisUrl, prefix: env.SLITWORKS_REDIS_PREFIX || 'slitworks' } : undefined,
    s3: s3Settings(env),
  };
}
