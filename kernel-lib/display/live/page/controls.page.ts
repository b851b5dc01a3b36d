// Draws the controls of `interact`.
import { addRoot, type Context, type Hiding, html, isStopped, set } from "./dom";

export type ControlView = { readonly label: string } & (
  | { readonly kind: "slider"; readonly min: number; readonly max: number; readonly step: number }
  | { readonly kind: "menu"; readonly items: readonly string[] }
  | { readonly kind: "box" }
);

export interface ControlsState extends Hiding {
  readonly controls: readonly ControlView[];
  /** Each control's setting. They are one attribute, so that a newer change to any control makes an older one stale. */
  readonly settings: readonly (number | boolean)[];
  /** The settings that the result on the page belongs to. */
  readonly answered: readonly (number | boolean)[];
}

export function render(context: Context<ControlsState>): void {
  const { model, el } = context;
  const root = addRoot(context, "gb-controls");

  let release: ReturnType<typeof setTimeout> | undefined;
  /** The result is drawn afresh. Holding its height meanwhile keeps the page from jumping under the pointer. */
  function holdHeight(): void {
    const result = el.closest(".gb-interact")?.querySelector<HTMLElement>(".gb-result");
    if (!result) return;
    result.style.minHeight = `${result.offsetHeight}px`;
    clearTimeout(release);
    release = setTimeout(() => (root.ariaBusy === "true" ? holdHeight() : (result.style.minHeight = "")), 2000);
  }

  function change(index: number, setting: number | boolean): void {
    if (isStopped(root)) return refresh();
    holdHeight();
    model.set("settings", model.get("settings").with(index, setting));
    model.save_changes();
  }

  const refreshers = model.get("controls").map((control, index): ((setting: number | boolean) => void) => {
    const row = root.appendChild(html("label", { class: `gb-${control.kind}` }, html("span", {}, control.label)));
    if (control.kind === "box") {
      const box = html("input", { type: "checkbox" });
      row.prepend(box);
      box.onchange = () => change(index, box.checked);
      return (setting) => (box.checked = setting === true);
    }
    if (control.kind === "menu") {
      const menu = row.appendChild(html("select", { "aria-label": control.label }));
      for (const item of control.items) menu.append(html("option", {}, item));
      menu.onchange = () => change(index, menu.selectedIndex);
      return (setting) => (menu.selectedIndex = Number(setting));
    }
    const { min, max, step, label } = control;
    const slider = row.appendChild(html("input", { type: "range", min, max, step, "aria-label": label }));
    const readout = row.appendChild(html("output"));
    slider.oninput = () => change(index, Math.min(max, Math.max(min, slider.valueAsNumber)));
    return (setting) => (slider.value = readout.textContent = String(setting));
  });

  function refresh(): void {
    const [settings, answered] = [model.get("settings"), model.get("answered")];
    settings.forEach((setting, index) => refreshers[index](setting));
    set(root, { "aria-busy": String(settings.some((setting, index) => setting !== answered[index])) });
  }
  model.on("change:settings", refresh);
  model.on("change:answered", () => (holdHeight(), refresh()));
  refresh();
}
