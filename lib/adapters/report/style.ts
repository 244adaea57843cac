import { Html } from './html';

export const STYLE = new Html(`
:root { --ink: #1b2333; --muted: #5d677a; --line: #e2e6ee; }
* { box-sizing: border-box; }
body { margin: 0; background: #f4f6fa; color: var(--ink); font: 14px/1.45 system-ui, sans-serif; }
main { max-width: 1280px; margin: auto; padding: 28px 24px; display: grid; gap: 16px; }
main > * { min-width: 0; }
h1, h2, dt, dd, li, p { overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; letter-spacing: -0.02em; }
h2 { margin: 0 0 8px; font-size: 15px; }
h2 span { margin-left: 4px; color: var(--muted); font-weight: 400; }
code { font: 13px ui-monospace, monospace; }
footer, .note, .legend, dd, small { color: var(--muted); font-size: 12px; }
.panel, .card { margin: 0; padding: 16px; background: white; border: 1px solid var(--line);
  border-radius: 10px; break-inside: avoid; }
.cards { display: flex; flex-wrap: wrap; gap: 16px; margin: 0; }
.card { flex: 1 1 auto; min-width: 130px; }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(260px, 1fr)); gap: 16px; }
.figures:empty { display: none; }
dt { font-weight: 600; }
dd { margin: 0; }
.value { margin-bottom: 2px; color: var(--ink); font-size: 30px; font-weight: 600;
  letter-spacing: -0.02em; }
.value.long { margin: 6px 0; font-size: 14px; font-weight: 400; letter-spacing: 0; }
figure svg.plot { display: block; width: 100%; max-width: 420px; margin: auto; color: #394357;
  font-size: 13px; overflow: visible; }
.note { margin: 6px 0 0; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: 6px 0 0; padding: 0;
  list-style: none; }
.legend i { display: inline-block; width: 9px; height: 9px; margin-right: 6px; border-radius: 50%; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 7px 10px; text-align: right; }
th { font-weight: 600; }
th:first-child { position: sticky; left: 0; padding-left: 0; background: white; text-align: left; }
th:first-child div { max-width: 42vw; overflow-wrap: break-word; }
td code { white-space: nowrap; }
thead th { color: var(--muted); font-size: 12px; }
tbody tr { border-top: 1px solid var(--line); }
small { display: block; font-weight: 400; }
.overflow { padding: 1px 8px; border-radius: 9px; background: #fdebd7; color: #8f4408;
  font-style: normal; }
.estimate { white-space: nowrap; }
.worse, .failed h2 { color: #b3261e; }
.better, .passed h2 { color: #17734f; }
#gate { border-left: 5px solid #17734f; }
#gate.failed { border-left-color: #b3261e; }
#gate h2 { margin: 0; font-size: 20px; }
#gate h2 span { font-size: 14px; }
th em { font-weight: 400; }
@media (max-width: 480px) {
  main { padding: 20px 10px; gap: 10px; }
  .cards, .figures { gap: 10px; }
  .panel, .card { padding: 12px; }
  table { font-size: 12px; }
  th, td { padding: 7px 4px; }
  thead th { font-size: 11px; }
}
`);
