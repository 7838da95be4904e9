const STORED_THEME = 'slitworks.theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function applyTheme(): void {
  const theme = localStorage.getItem(STORED_THEME) ?? (systemIsDark.matches ? 'dark' : 'light');
  document.documentElement.dataset.theme = theme;
}

export function followTheme(): void {
  applyTheme();
  systemIsDark.addEventListener('change', applyTheme);
}

/** Switching back to the system's theme follows the system again. */
export function switchTheme(): void {
  const toDark = document.documentElement.dataset.theme !== 'dark';
  if (toDark === systemIsDark.matches) localStorage.removeItem(STORED_THEME);
  else localStorage.setItem(STORED_THEME, toDark ? 'dark' : 'light');
  applyTheme();
}
