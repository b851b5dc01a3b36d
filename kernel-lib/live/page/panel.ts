// The explorer's side panel: the measures beside the base case, the changes, the notes and the code.
import type { Dom } from "./dom";
import type { Frame, Report, Row } from "./protocol";

export interface Panel {
  readonly element: HTMLElement;
  readonly footer: HTMLElement;
  /** `revision` is the newest edit's. What is older is dimmed until its answer comes. */
  update(frame: Frame, measured: Report, revision: number): void;
}

export function panel(name: string, { html, set }: Dom, takeBack: (item: number) => void): Panel {
  const [chosen, own] = [html("tbody", { class: "gb-chosen" }), html("tbody")];
  const headings = ["", "Base", "Now", "Change"].map((text) => html("th", { scope: "col" }, text));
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

  function listChanges(frame: Frame): void {
    const lines = frame.changes.map(({ text, item }) => {
      const line = html("li", {}, html("span", {}, text));
      if (item === undefined) return line;
      const button = html("button", { "aria-label": `Take back: ${text}`, title: "Take back" }, "×");
      line.append(Object.assign(button, { onclick: () => takeBack(item) }));
      return line;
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
      html("div", { class: "gb-heading" }, name),
      table,
      errors,
      html("div", { class: "gb-heading" }, "Changes"),
      changes,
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
        code.textContent = frame.code;
        copy.textContent = "Copy the code";
        footer.hidden = frame.changes.length === 0;
      }
      shown = { frame, measured };
      chosen.replaceChildren(...measured.rows.map(rowOf));
      errors.replaceChildren(...[frame.error, measured.error].flatMap((text) => (text ? html("div", {}, text) : [])));
      const texts = [...new Set([...measured.notes, ...frame.notes])];
      notes.replaceChildren(...texts.map((text) => html("li", {}, text)));
      notesTitle.textContent = `Notes (${texts.length})`;
      notesBox.hidden = texts.length === 0;
    },
  };
}
