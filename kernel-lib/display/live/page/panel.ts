// The explorer's side panel: the measures beside the base case, the changes, the violations, the notes and the code.
import { html, set } from "./dom";
import type { Frame, Report, Row, Scene } from "./protocol";
import { alarmValue, worstFirst } from "./words";

export interface Panel {
  readonly element: HTMLElement;
  readonly footer: HTMLElement;
  /** `revision` is the newest edit's. What is older is dimmed until its answer comes. */
  update(frame: Frame, measured: Report, revision: number): void;
}

export interface Actions {
  takeBack(item: number): void;
  visit(item: number): void;
}

export function panel(scene: Scene, { takeBack, visit }: Actions): Panel {
  const MOST_VIOLATIONS = 5;
  const violations = html("ul", { "aria-label": "Violations" });
  const violationsBox = html("div", {}, html("div", { class: "gb-heading" }, "Beyond a limit"), violations);
  const [chosen, own] = [html("tbody", { class: "gb-chosen" }), html("tbody")];
  const headings = ["", "Base", "Now", "Change"].map((text) => html("th", { scope: "col" }, text));
  const caveats = html("div", { class: "gb-caveats" });
  const errors = html("div", { class: "gb-errors", role: "alert" });
  const changes = html("ul", { class: "gb-changes", "aria-label": "Changes" });
  const [notes, notesTitle] = [html("ul"), html("summary")];
  const notesBox = html("details", {}, notesTitle, notes);
  const code = html("code");
  const copy = html("button", {}, "Copy the code");
  const footer = html("div", { class: "gb-code" }, html("pre", {}, code), copy);
  const table = html("table", {}, html("thead", {}, html("tr", {}, ...headings)), chosen, own);

  copy.onclick = async () => {
    try {
      await navigator.clipboard.writeText(code.textContent ?? "");
      copy.textContent = "Copied";
    } catch {
      // A page that is not served securely has no clipboard.
      getSelection()?.selectAllChildren(code);
      copy.textContent = "Press Ctrl+C";
    }
  };

  const rowOf = ({ label, base, now, change, alarm }: Row): HTMLElement =>
    html(
      "tr",
      { class: alarm ? "gb-alarm" : undefined },
      html("th", { scope: "row" }, label),
      html("td", {}, base),
      html("td", { class: "gb-now" }, now),
      html("td", {}, change),
    );

  const link = (text: string, item: number): HTMLElement =>
    Object.assign(html("button", { class: "gb-link", title: "Show on the map" }, text), { onclick: () => visit(item) });

  function listViolations({ readings, added }: Frame): void {
    const items = [...scene.items, ...added];
    const found = worstFirst(readings);
    const lines = found
      .slice(0, MOST_VIOLATIONS)
      .map((item) => html("li", {}, link(items[item].title, item), html("b", {}, alarmValue(readings[item]))));
    const rest = found.length - lines.length;
    violations.replaceChildren(...lines, ...(rest > 0 ? [html("li", { class: "gb-none" }, `and ${rest} more`)] : []));
    violationsBox.hidden = found.length === 0;
  }

  function listChanges(frame: Frame): void {
    const lines = frame.changes.map(({ text, item }) => {
      if (item === undefined) return html("li", {}, text);
      const button = html("button", { "aria-label": `Take back: ${text}`, title: "Take back" }, "×");
      button.onclick = () => takeBack(item);
      return html("li", {}, link(text, item), button);
    });
    changes.replaceChildren(
      ...(lines.length > 0 ? lines : [html("li", { class: "gb-none" }, "None yet. This is the base case.")]),
    );
  }

  let shown: { frame?: Frame; measured?: Report } = {};
  return {
    element: html(
      "div",
      { class: "gb-panel" },
      html("div", { class: "gb-heading" }, scene.name),
      table,
      errors,
      html("div", { class: "gb-heading" }, "Changes"),
      changes,
      violationsBox,
      caveats,
      notesBox,
    ),
    footer,
    update(frame, measured, revision) {
      set(own, { "aria-busy": String(frame.revision !== revision) });
      set(chosen, { "aria-busy": String(measured.revision !== revision) });
      if (frame === shown.frame && measured === shown.measured) return;
      if (frame !== shown.frame) {
        own.replaceChildren(...frame.rows.map(rowOf));
        listChanges(frame);
        listViolations(frame);
        code.textContent = frame.code;
        copy.textContent = "Copy the code";
        footer.hidden = frame.changes.length === 0;
      }
      shown = { frame, measured };
      chosen.replaceChildren(...measured.rows.map(rowOf));
      caveats.replaceChildren(...measured.caveats.map((text) => html("p", {}, text)));
      errors.replaceChildren(...[frame.error, measured.error].flatMap((text) => (text ? html("div", {}, text) : [])));
      const texts = [...new Set([...measured.notes, ...frame.notes])];
      notes.replaceChildren(...texts.map((text) => html("li", {}, text)));
      notesTitle.textContent = `Notes (${texts.length})`;
      notesBox.hidden = texts.length === 0;
    },
  };
}
