// A report as one HTML page, which loads nothing and runs nothing.
import { type Drawing, host } from "../../core/host";
import { escapeHtml } from "../escape";
import { Figure } from "../figures/figure";
import type { Display } from "../sink";
import { Table } from "../table";
import type { Contents } from "./contents";

/** A longer table is cut, and says so. A workbook has every row. */
const MOST_ROWS = 5000;
/** A longer table is folded under its title. */
const MOST_OPEN_ROWS = 40;

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0.5rem; }
h2 { border-bottom: 1px solid #c9d0d8; margin-top: 2.5rem; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; display: block; overflow-x: auto; }
th, td { padding: 3px 10px; text-align: right; vertical-align: top; }
th { border-bottom: 1px solid #7b8794; }
tbody tr:nth-child(odd) { background: #f3f5f7; }
details { margin: 8px 0; }
summary { cursor: pointer; }
img { display: block; max-width: 100%; margin: 12px 0; }
small { color: #52606d; }
@media print { h2 { break-after: avoid; } img, tr { break-inside: avoid; } }
`;

/** Text where no element may stand: in the title, or in an attribute. */
const escapePlain = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function dataUrl(svg: string): string {
  return `data:image/svg+xml;base64,${btoa(Array.from(new TextEncoder().encode(svg), (byte) => String.fromCharCode(byte)).join(""))}`;
}

function partsOf(display: Display): (string | Drawing)[] {
  if (display instanceof Table) return [display.toHtml(MOST_ROWS, MOST_OPEN_ROWS)];
  if (!(display instanceof Figure)) return [`<p>${escapeHtml(display.toString())}</p>`];
  const svg = display.toSvg();
  const canDraw = !host().stills && host().savePage;
  if (!svg && !canDraw) return [`<p>${escapeHtml(`${display} cannot be drawn as a still picture here.`)}</p>`];
  const picture = svg ? dataUrl(svg) : display.with({ layout: { paper_bgcolor: "white" } });
  return [`<img alt="${escapePlain(display.toString())}" src="`, picture, '">'];
}

/** The page's text. Where only the notebook's own page can draw a figure, the figure stands in place of its data URL. */
export function pageOf({ title, about, sections }: Contents): (string | Drawing)[] {
  const links = sections.map(({ heading }, k) => `<li><a href="#section-${k + 1}">${escapeHtml(heading)}</a></li>`);
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">\n',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">\n`,
    `<title>${escapePlain(title)}</title>\n<style>${STYLE}</style>\n</head>\n<body>\n<h1>${escapeHtml(title)}</h1>\n`,
    `<ol>${links.join("")}</ol>\n`,
    ...sections.flatMap(({ heading, displays }, k) => [
      `<h2 id="section-${k + 1}">${escapeHtml(heading)}</h2>\n`,
      ...displays.flatMap((display) => [...partsOf(display), "\n"]),
    ]),
    `<hr>\n${about.toHtml()}\n</body>\n</html>\n`,
  ];
}
