// The API key lasts as long as the tab, unless its owner asks the browser to remember it.
const STORED_KEY = 'slitworks.key';
export const KEY_REFUSED = 'slitworks:key-refused';

export const apiKey = (): string | null => sessionStorage.getItem(STORED_KEY) ?? localStorage.getItem(STORED_KEY);

export const needsSignIn = (): boolean => document.documentElement.dataset.access === 'key-required' && !apiKey();

export function keepKey(key: string, remember: boolean): void {
  (remember ? localStorage : sessionStorage).setItem(STORED_KEY, key);
}

export function forgetKey(): void {
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(STORED_KEY);
}

/** The server no longer takes the key, or has begun to ask for one. */
export function reportRefusedKey(): void {
  forgetKey();
  dispatchEvent(new Event(KEY_REFUSED));
}
