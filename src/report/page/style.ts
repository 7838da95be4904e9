/** In the dark the pictures are inverted, together with their keys and scales. */
export const STYLE = `
:root { color-scheme: light dark; --bg: #f5f6f8; --panel: #fff; --text: #1a202b; --muted: #566072; --line: #d9dde4;
  --accent: #1b4f9c; --good: #17693a; --warning: #8a5200; --refused: #b3261e; }
@media screen and (prefers-color-scheme: dark) {
  :root { --bg: #0d0f12; --panel: #171717; --text: #e4e7ec; --muted: #9ea7b6; --line: #30353d;
    --accent: #8ab8ff; --good: #63d08d; --warning: #f0b552; --refused: #ff8c84; }
  img { filter: invert(0.91) hue-rotate(180deg); }
}
* { box-sizing: border-box; }
body { max-width: 1240px; margin: 0 auto; padding: 24px 16px; background: var(--bg); color: var(--text);
  font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 24px; }
h2 { margin: 32px 0 10px; font-size: 18px; }
h3 { margin: 0 0 4px; font-size: 14px; }
p { margin: 4px 0; }
a { color: var(--accent); }
nav { display: flex; flex-wrap: wrap; gap: 4px 18px; margin-top: 10px; }
summary { cursor: pointer; padding: 4px 0; }
img { display: block; max-width: 100%; height: auto; margin-top: 6px; }
.muted, dt, th { color: var(--muted); }
.good { --tone: var(--good); } .warning { --tone: var(--warning); } .refused { --tone: var(--refused); }
.verdict { padding: 0 8px; border: 1px solid; border-radius: 10px; color: var(--tone); font-size: 12px;
  font-weight: 600; white-space: nowrap; }
article, .scroll { margin: 8px 0; border: 1px solid var(--line); border-radius: 6px; background: var(--panel); }
article { padding: 10px 14px; }
article:target { outline: 2px solid var(--accent); }
.problem { border-left: 4px solid var(--tone); }
.product { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 800px); gap: 0 20px; }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0 14px; margin: 6px 0; font-size: 13px; }
dd { margin: 0; }
.scroll { overflow: auto; max-height: 80vh; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; overflow-wrap: normal; }
th, td { padding: 4px 12px; text-align: left; vertical-align: top; }
th { position: sticky; top: 0; background: var(--panel); font-size: 12px; white-space: nowrap; }
td { border-top: 1px solid var(--line); }
@media (max-width: 1100px) { .product { display: block; } }
@media (max-width: 600px) { body { padding: 14px 8px; } article { padding: 8px; } table { white-space: nowrap; } }
@media print {
  body { padding: 0; background: none; font-size: 11px; }
  nav { display: none; }
  article, tr { break-inside: avoid; }
  h2, summary { break-after: avoid; }
  .scroll { overflow: visible; max-height: none; }
  details::details-content { content-visibility: visible; }
}
`;
