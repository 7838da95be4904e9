/** Calls back when the colours may have changed, since a canvas does not follow CSS. Returns what stops it. */
export function watchTheme(changed: () => void): () => void {
  const scheme = matchMedia('(prefers-color-scheme: dark)');
  const root = new MutationObserver(changed);
  scheme.addEventListener('change', changed);
  root.observe(document.documentElement, { attributes: true });
  return () => {
    scheme.removeEventListener('change', changed);
    root.disconnect();
  };
}

/** A CSS variable as a colour that a canvas takes, which `light-dark()` is not. */
export function resolveColor(element: HTMLElement, variable: string): string {
  element.style.outlineColor = `var(${variable})`;
  const color = getComputedStyle(element).outlineColor;
  element.style.outlineColor = '';
  return color;
}
