// The explorer's look. The colours of buses and units are those of drawGrid.
import { COLOURS } from "../../figures/style";

export const EXPLORER_STYLE = `
.gb-explorer {
  --gb-alarm: #c62337;
  border: 1px solid var(--gb-rule); border-radius: 8px; background: var(--gb-paper);
  margin: 4px 0; max-width: 1280px; box-sizing: border-box; container-type: inline-size;
}
[data-jp-theme-light="false"] .gb-explorer { --gb-alarm: #ff7583; }
.gb-explorer [hidden] { display: none !important; }
.gb-explorer button { cursor: pointer; white-space: nowrap; }
.gb-explorer button:hover { background: var(--gb-wash); }
.gb-explorer button[aria-pressed="true"] { background: #1f6cbd; border-color: #1f6cbd; color: #fff; }
.gb-explorer button[aria-disabled="true"] { color: color-mix(in srgb, var(--gb-text) 35%, transparent); background: none; cursor: default; }

.gb-toolbar { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 14px; padding: 8px 10px; border-bottom: 1px solid var(--gb-rule); }
.gb-toolbar input[type="range"] { width: 130px; }
.gb-toolbar input[type="search"] { margin-left: auto; }
.gb-group { display: flex; }
.gb-explorer .gb-group button:not(:first-child) { margin-left: -1px; border-top-left-radius: 0; border-bottom-left-radius: 0; }
.gb-explorer .gb-group button:not(:last-child) { border-top-right-radius: 0; border-bottom-right-radius: 0; }
.gb-body { display: grid; grid-template-columns: minmax(0, 1fr) 350px; }
.gb-explorer[data-stopped] :is(.gb-toolbar, .gb-hint) { opacity: 0.45; }
.gb-offer { display: flex; flex-wrap: wrap; align-items: center; gap: 10px; padding: 6px 12px; background: var(--gb-wash); }
.gb-explorer[data-waiting]:not([data-stopped]) .gb-hint::after { content: " Waiting for the kernel…"; font-weight: 600; animation: gb-late 2s step-end; }
.gb-hint { padding: 8px 12px 0; color: var(--gb-muted); }
.gb-under, .gb-legend { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 14px; }
.gb-under { padding: 4px 12px 8px; color: var(--gb-muted); font-size: 12px; }
.gb-legend > span { display: inline-flex; align-items: center; gap: 5px; }
.gb-ramp { display: inline-flex; border-radius: 3px; overflow: hidden; }
.gb-ramp i { width: 7px; height: 7px; }
.gb-key { width: 11px; height: 11px; border-radius: 50%; box-sizing: border-box; }
.gb-key.gb-generator { border: 1.5px solid ${COLOURS.orange}; background: ${COLOURS.orange}38; }
.gb-key.gb-loaded { background: ${COLOURS.blue}; }
.gb-key.gb-violated { background: ${COLOURS.red}; }
.gb-key.gb-hollow { border: 1.5px solid var(--gb-alarm); }
.gb-sample { color: ${COLOURS.grey}; }
.gb-key.gb-island { background: ${COLOURS.purple}55; }

.gb-map { position: relative; }
.gb-map svg { display: block; width: 100%; color: ${COLOURS.grey}; cursor: grab; user-select: none; touch-action: pan-y; outline: none; }
.gb-map svg:focus-visible:not(:hover) { outline: 2px solid var(--gb-accent); outline-offset: -3px; border-radius: 6px; }
.gb-map svg.gb-pointing { cursor: pointer; }
.gb-map svg.gb-dragging { cursor: grabbing; }
.gb-map svg * { pointer-events: none; }
.gb-map :is(.gb-halos, .gb-marks, .gb-links, .gb-nodes) path { stroke-linecap: round; stroke-linejoin: round; }
.gb-map svg > g { fill: none; }
.gb-receding :is(.gb-links, .gb-nodes) > g:not(.gb-violated, .gb-out, .gb-new) { stroke-opacity: 0.5; fill-opacity: 0.5; }
.gb-receding .gb-nodes .gb-violated .gb-symbol { stroke: ${COLOURS.red}; stroke-width: 4; }
.gb-halos path { opacity: 0.22; }
.gb-marks path { stroke: var(--gb-accent); stroke-width: 13; opacity: 0.35; }
.gb-marks .gb-band { stroke-width: 2.5; stroke-dasharray: 2 6; opacity: 1; }
.gb-line { stroke: currentColor; }
.gb-links .gb-symbol { fill: currentColor; }
.gb-links .gb-dcLine .gb-line { stroke-dasharray: 12 6 1 6; }
.gb-links .gb-new { filter: drop-shadow(0 0 3px ${COLOURS.green}); }
.gb-links :is(.gb-dead, .gb-unsolved) { opacity: 0.45; }
.gb-links .gb-open .gb-line { stroke-dasharray: 5 5; stroke-width: 1.3; }
.gb-links .gb-out .gb-line { stroke-dasharray: 1 6; }
.gb-links .gb-out .gb-symbol { stroke: var(--gb-alarm); stroke-width: 2.5; }
.gb-nodes .gb-bus .gb-symbol { fill: #6f7883; stroke: var(--gb-paper); }
.gb-nodes .gb-loaded .gb-symbol { fill: ${COLOURS.blue}; }
.gb-nodes .gb-generator { color: ${COLOURS.orange}; }
.gb-nodes .gb-generator.gb-violated { color: ${COLOURS.red}; }
.gb-nodes .gb-generator .gb-symbol { fill: color-mix(in srgb, currentColor 22%, var(--gb-paper)); stroke: currentColor; }
.gb-nodes .gb-bus.gb-violated .gb-symbol { fill: ${COLOURS.red}; }
.gb-nodes .gb-bus.gb-unsolved .gb-symbol { fill: ${COLOURS.grey}; }
.gb-nodes .gb-generator:is(.gb-out, .gb-dead, .gb-unsolved) { color: ${COLOURS.grey}; }
.gb-nodes g:is(.gb-out, .gb-bus.gb-dead) path.gb-symbol { fill: var(--gb-paper); stroke: var(--gb-alarm); }
.gb-nodes .gb-out path { stroke-dasharray: 2 3; }
.gb-labels text { dominant-baseline: central; }
.gb-leader { stroke: var(--gb-alarm); }
.gb-labels text:not(.gb-id) { font-size: 11.5px; fill: var(--gb-muted); stroke: var(--gb-paper); stroke-width: 3; stroke-linejoin: round; paint-order: stroke; }
.gb-labels text.gb-name { fill: var(--gb-text); font-weight: 600; }
.gb-labels text.gb-alarm { fill: var(--gb-alarm); font-weight: 600; }
.gb-labels .gb-id { fill: #fff; text-anchor: middle; font-weight: 600; }
.gb-labels .gb-hollow { fill: var(--gb-alarm); }
.gb-zoom { position: absolute; right: 8px; bottom: 4px; display: flex; flex-direction: column; gap: 3px; }
.gb-explorer .gb-zoom button { padding: 0; width: 28px; color: var(--gb-muted); }
.gb-tooltip {
  position: absolute; z-index: 2; width: max-content; max-width: 280px; padding: 6px 9px; pointer-events: none; overflow-wrap: anywhere;
  background: var(--gb-paper); border: 1px solid var(--gb-rule); border-radius: 6px; box-shadow: 0 3px 12px #0003; font-size: 12px;
}
.gb-tooltip > :first-child { font-weight: 600; }
.gb-tooltip > :last-child { color: var(--gb-muted); margin-top: 3px; }

.gb-panel { padding: 0 12px 10px; border-left: 1px solid var(--gb-rule); overflow: auto; overflow-wrap: anywhere; contain: size; }
.gb-heading { margin: 9px 0 2px; font-weight: 600; }
.gb-panel table { width: 100%; border-collapse: collapse; margin-bottom: 12px; font-size: 12px; }
.gb-panel :is(th, td) { padding: 3px 0 3px 8px; text-align: right; font-weight: 400; border-bottom: 1px solid var(--gb-wash); }
.gb-panel td, .gb-panel thead th { color: var(--gb-muted); white-space: nowrap; }
.gb-panel th:first-child { padding-left: 0; text-align: left; }
.gb-panel :is(thead, .gb-chosen) tr:last-child > * { border-bottom-color: var(--gb-rule); }
.gb-panel .gb-now { color: var(--gb-text); font-weight: 600; }
.gb-panel .gb-alarm .gb-now { color: var(--gb-alarm); }
.gb-panel [aria-busy="true"] td:nth-child(n + 3) { opacity: 0.3; transition: opacity 0.1s 0.1s; }
.gb-errors div { margin: 8px 0; padding: 6px 8px; border-radius: 5px; color: var(--gb-alarm); background: ${COLOURS.red}1a; }
.gb-caveats p { margin: 8px 0 0; font-size: 12px; color: var(--gb-muted); }
.gb-panel ul { margin: 0; padding: 0; list-style: none; font-size: 12px; }
.gb-panel li { display: flex; justify-content: space-between; align-items: center; gap: 6px; padding: 2px 0; }
.gb-explorer .gb-changes button { height: 20px; padding: 0 6px; border: none; color: var(--gb-muted); }
.gb-explorer .gb-panel button.gb-link { height: auto; max-width: none; padding: 0; border: none; color: inherit; text-align: left; white-space: normal; }
.gb-explorer .gb-panel button.gb-link:hover { background: none; text-decoration: underline; }
.gb-panel li b { color: var(--gb-alarm); font-weight: 600; white-space: nowrap; }
.gb-panel :is(details, .gb-none) { color: var(--gb-muted); }
.gb-panel summary { margin-top: 10px; cursor: pointer; }
.gb-code { display: flex; align-items: flex-start; gap: 10px; padding: 8px 10px 8px 12px; border-top: 1px solid var(--gb-rule); background: var(--gb-wash); }
.gb-code pre { flex: 1; min-width: 0; margin: 4px 0; max-height: 12em; overflow: auto; white-space: pre-wrap; word-break: normal; }
.gb-code code { font: 12px / 1.5 var(--jp-code-font-family, monospace); }
@container (max-width: 740px) {
  .gb-body { grid-template-columns: minmax(0, 1fr); }
  .gb-panel { contain: none; border-left: none; border-top: 1px solid var(--gb-rule); }
}
`;
