// The style that all live controls share. Colours are JupyterLab's own, so they follow its theme.
export const CONTROLS_STYLE = `
.gb-live {
  --gb-text: var(--jp-ui-font-color1, #222);
  --gb-muted: var(--jp-ui-font-color2, #666);
  --gb-paper: var(--jp-layout-color0, #fff);
  --gb-accent: var(--jp-brand-color1, #1976d2);
  --gb-rule: color-mix(in srgb, var(--gb-text) 18%, transparent);
  --gb-wash: color-mix(in srgb, var(--gb-text) 5%, transparent);
  color: var(--gb-text);
  font: var(--jp-ui-font-size1, 13px) / 1.4 var(--jp-ui-font-family, system-ui, sans-serif);
  font-variant-numeric: tabular-nums;
}
[data-jp-theme-light="false"] .gb-live { color-scheme: dark; }
.gb-live label { display: inline-flex; align-items: center; gap: 8px; }
.gb-live input { accent-color: var(--gb-accent); margin: 0; }
.gb-live select, .gb-live button, .gb-live input[type="search"] {
  font: inherit; color: inherit; background: var(--gb-paper); box-sizing: border-box;
  border: 1px solid var(--gb-rule); border-radius: 5px; height: 26px; padding: 0 8px; max-width: 24em;
}
.gb-live :is(input, select, button, summary):focus-visible { outline: 2px solid var(--gb-accent); outline-offset: 1px; }
.gb-live output { min-width: 3.5em; font-weight: 600; }
.gb-controls { display: flex; flex-wrap: wrap; gap: 8px 24px; padding: 8px 4px; }
.gb-controls input[type="range"] { width: 200px; }
.gb-interact:has(.gb-controls[aria-busy="true"]) .gb-result { opacity: 0.45; transition: opacity 0.2s 0.3s; }
.gb-stopped { flex-basis: 100%; padding: 8px 12px; border-radius: 7px; font-weight: 600; background: #dd9a1b33; }
.gb-controls[data-stopped] label { opacity: 0.45; }
.gb-controls[aria-busy="true"]:not([data-stopped])::after { content: "Waiting for the kernel…"; align-self: center; color: var(--gb-muted); animation: gb-late 2s step-end; }
@keyframes gb-late { from { position: absolute; visibility: hidden; font-size: 0; } }
.gb-result .jp-OutputPrompt { display: none; }
`;
