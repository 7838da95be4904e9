export interface ThreadPool {
  readonly threads: number;
}
