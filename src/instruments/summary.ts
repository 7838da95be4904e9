export type FrameSummary = Record<string, unknown>;
