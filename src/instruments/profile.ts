export interface InstrumentProfile {
  name: string;
}
