type LogMethod = (fields: object, message: string) => void;

/** The part of a pino logger that the service uses. */
export interface Log {
  info: LogMethod;
  warn: LogMethod;
  error: LogMethod;
}
