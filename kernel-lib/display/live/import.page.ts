// Draws the sheets and the menus of `importGrid`.
import type { ColumnView, ImportState, ImportView, Request, SheetView } from "./import/protocol";
import { addRoot, type Context, html, set } from "./page/dom";

type Send = (request: Request) => void;

const NOT_READ = "Not read";
/** Past this many items in all of a sheet's menus, each is filled only when it is opened. */
const MOST_ITEMS = 10_000;

/** A menu that shows `chosen`, even if that is not among its items. */
function menu(
  label: string,
  items: readonly string[],
  chosen: string,
  choose: (item: string) => void,
  isLazy = false,
): HTMLElement {
  const select = html("select", { "aria-label": label, title: chosen });
  const fill = (all: readonly string[]): void => {
    select.replaceChildren();
    for (const item of all.includes(chosen) ? all : [chosen, ...all])
      select.append(html("option", { value: item }, item));
    select.value = chosen;
  };
  fill(isLazy ? [] : items);
  for (const event of isLazy ? ["focus", "pointerdown"] : [])
    select.addEventListener(event, () => select.length === 1 && fill(items));
  select.onchange = () => choose(select.value);
  return select;
}

function numberBox(text: string, label: string, value: number, choose: (value: number) => void): HTMLElement {
  const box = html("input", { type: "number", min: 0, step: "any", value, "aria-label": label });
  box.onchange = () => (box.valueAsNumber >= 0 ? choose(box.valueAsNumber) : (box.valueAsNumber = value));
  return html("label", {}, text, box);
}

function columnMenus(sheet: SheetView, column: ColumnView, choose: (name: string) => void): HTMLElement {
  const { key, meaning = NOT_READ, unit } = column;
  const unitsOf = (label: string): SheetView["menu"][0]["units"] =>
    sheet.menu.find((each) => each.label === label)?.units ?? [];
  const units = unitsOf(meaning);
  const chooseMeaning = (label: string): void => {
    // A heading such as "Last (kW)" shows its unit even if its words are not known.
    const words = column.heading.toLowerCase().split(/[\s_()[\],]+/);
    const shown = unitsOf(label).find((each) => each.label && words.includes(each.label.toLowerCase()));
    choose((shown ?? unitsOf(label)[0])?.name ?? "extra");
  };
  const chooseUnit = (label: string): void => choose((units.find((each) => each.label === label) ?? units[0]).name);
  const meanings = [NOT_READ, ...sheet.menu.map(({ label }) => label)];
  const isLazy = sheet.menu.length * sheet.columns.length > MOST_ITEMS;
  return html(
    "td",
    { class: column.meaning ? undefined : "gb-unread" },
    menu(`Meaning of ${key} in ${sheet.label}`, meanings, meaning, chooseMeaning, isLazy),
    units.length > 1 &&
      menu(
        `Unit of ${key} in ${sheet.label}`,
        units.map(({ label }) => label),
        unit || "Unit?",
        chooseUnit,
      ),
  );
}

function sheetSection(sheet: SheetView, index: number, { kinds }: ImportView, send: Send): HTMLElement {
  const { label, columns } = sheet;
  const unread = ({ meaning }: ColumnView): { class?: string } => ({ class: meaning ? undefined : "gb-unread" });
  const row = (number: number | undefined, cells: HTMLElement[]): HTMLElement =>
    html("tr", {}, html("td", { class: "gb-muted" }, number ? String(number) : ""), ...cells);
  const menus = columns.map((column) =>
    columnMenus(sheet, column, (name) => send({ action: "column", sheet: index, key: column.key, name })),
  );
  const headings = columns.map((column) => html("th", { scope: "col", ...unread(column) }, column.heading));
  const rows = sheet.shown.map((number, k) =>
    row(
      number,
      columns.map((column) => html("td", unread(column), column.cells[k])),
    ),
  );
  const chooseKind = (kind: string): void => send({ action: "kind", sheet: index, kind });
  const chooseHeader = (row: number): void => send({ action: "headerRow", sheet: index, row: Math.round(row) });
  return html(
    "section",
    { class: sheet.isRefused ? "gb-refused" : undefined, "aria-label": label },
    html(
      "div",
      { class: "gb-import-bar" },
      html("strong", {}, label),
      html("label", {}, "lists", menu(`What ${label} lists`, kinds, sheet.kind ?? "Choose…", chooseKind)),
      sheet.kind === undefined && html("em", {}, "Then each column gets a menu."),
      numberBox("Header row", `Header row of ${label}`, sheet.headerRow, chooseHeader),
      html("span", { class: "gb-muted" }, `${sheet.rows} ${sheet.rows === 1 ? "row" : "rows"}`),
    ),
    html(
      "div",
      { class: "gb-import-rows" },
      html(
        "table",
        {},
        html("thead", {}, sheet.menu.length > 0 && row(undefined, menus), row(sheet.headerRow, headings)),
        html("tbody", {}, ...rows),
      ),
    ),
  );
}

function button(text: string, click: () => void): HTMLElement {
  return Object.assign(html("button", { type: "button", "aria-label": text }, text), { onclick: click });
}

export function render(context: Context<ImportState>): void {
  const { model } = context;
  const root = addRoot(context, "gb-import");
  const send: Send = (request) => {
    set(root, { "aria-busy": "true" });
    model.send(request);
  };
  const scrollers = (): Element[] => [...root.querySelectorAll(".gb-import-rows")];

  function draw(): void {
    const view = model.get("view");
    const focused = root.contains(document.activeElement) ? document.activeElement?.ariaLabel : undefined;
    const scrolls = scrollers().map(({ scrollLeft }) => scrollLeft);
    const choices = view.choices.map((text, index) =>
      button(text, () => send({ action: "choice", index, turn: view.turn })),
    );
    root.replaceChildren(
      html(
        "div",
        { class: `gb-import-status${view.isLoaded ? "" : " gb-refused"}`, role: "status" },
        html("p", {}, view.status),
        ...choices,
      ),
      ...view.sheets.map((sheet, index) => sheetSection(sheet, index, view, send)),
      html(
        "div",
        { class: "gb-import-bar" },
        html("code", {}, view.code),
        view.baseMVA !== undefined &&
          numberBox("Base MVA", "Base MVA", view.baseMVA, (baseMVA) => send({ action: "base", baseMVA })),
        button("Undo", () => send({ action: "undo" })),
      ),
    );
    set(root, { "aria-busy": "false" });
    scrollers().forEach((scroller, k) => (scroller.scrollLeft = scrolls[k] ?? 0));
    const controls = [...root.querySelectorAll<HTMLElement>("select, input, button")];
    controls.find(({ ariaLabel }) => ariaLabel === focused)?.focus({ preventScroll: true });
  }
  model.on("change:view", draw);
  draw();
}
