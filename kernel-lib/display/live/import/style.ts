export const IMPORT_STYLE = `
.gb-import { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; padding: 4px; }
.gb-import-status { padding: 8px 12px; border-left: 4px solid var(--jp-success-color1, #388e3c); background: var(--gb-wash); overflow-wrap: anywhere; }
.gb-import-status.gb-refused { border-color: var(--jp-error-color1, #d32f2f); }
.gb-import-status p { margin: 0; }
.gb-import-status button { display: block; max-width: 100%; height: auto; min-height: 26px; margin-top: 6px; text-align: left; }
.gb-import button { cursor: pointer; }
.gb-import-bar { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 16px; }
.gb-import-bar code { flex: 1 1 24em; padding: 4px 8px; background: var(--gb-wash); font-family: var(--jp-code-font-family, monospace); overflow-wrap: anywhere; user-select: all; }
.gb-import input[type="number"] { width: 5em; height: 26px; box-sizing: border-box; padding: 0 6px; font: inherit; color: inherit; background: var(--gb-paper); border: 1px solid var(--gb-rule); border-radius: 5px; }
.gb-import section { border: 1px solid var(--gb-rule); border-radius: 6px; padding: 8px; }
.gb-import section.gb-refused { border-color: var(--jp-error-color1, #d32f2f); }
.gb-import-rows { overflow-x: auto; margin-top: 8px; }
.gb-import table { border-collapse: collapse; }
.gb-import :is(th, td) { padding: 2px 6px; text-align: left; vertical-align: top; white-space: nowrap; }
.gb-import tbody tr:nth-child(odd) { background: var(--gb-wash); }
.gb-import thead select { display: block; width: 11.5em; margin-bottom: 3px; padding: 0 2px; }
.gb-import :is(.gb-unread, .gb-muted) { color: var(--gb-muted); }
.gb-import[aria-busy="true"]::before { content: "Waiting for the kernel…"; color: var(--gb-muted); animation: gb-late 2s step-end; }
`;
