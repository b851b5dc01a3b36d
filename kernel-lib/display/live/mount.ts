// Puts a live control into a cell, with its first result after it as ordinary outputs.
//
// A widget needs its kernel, and a trusted notebook ignores a widget's fallback. So the ordinary outputs are what a
// saved notebook shows, and a style sheet hides them for as long as the widget is on the page.
import { displaySink, type MimeBundle } from "../sink";
import { type Widget, widgetBundle, widgetClass, type WidgetHost, type WidgetState } from "../widget";
import { dom } from "./page/dom";

/** A function that runs on the page. It is sent as text, so it may use only its arguments and the browser's globals. */
type PageFunction = (...parameters: never[]) => unknown;

/** A bundler that keeps functions' names wraps them in calls to a helper, which the page lacks. This finds its name. */
function namingHelper(): string | undefined {
  const sample = (): unknown => ({ probe: (): void => {} });
  return /([\w$]+)\(\(\)\s*=>\s*\{\s*\},\s*"probe"\)/.exec(String(sample))?.[1];
}

/** Opens an anywidget that calls `render(context, { dom, ...parts })` on the page. */
export function openPage(
  host: WidgetHost,
  page: { name: string; render: PageFunction; parts?: Record<string, PageFunction>; style: string },
  state: WidgetState,
): Widget {
  const helper = namingHelper();
  const parts = Object.entries({ dom, ...page.parts }).map(([name, part]) => `${name}: ${part}`);
  const source = [
    helper ? `const ${helper} = (named) => named;` : "",
    `export default { render: (context) => (${page.render})(context, { ${parts.join(",\n")} }) };`,
  ];
  return host.open({
    ...widgetClass("anywidget", "Any"),
    _anywidget_id: `gridbook-${page.name}`,
    _esm: source.join("\n"),
    _css: page.style,
    ...state,
  });
}

/** The rule that hides the `count` outputs after the one that holds it, and a blank one after those. */
function hidingRule(count: number): string {
  const own = `.jp-OutputArea-child:has(.gb-hides-${count})`;
  const selectors = Array.from({ length: count }, (_, i) => own + " + *".repeat(i + 1));
  const blank = `${own}${" + *".repeat(count + 1)}:has(> .jp-RenderedText > pre:empty)`;
  return `${[...selectors, blank].join(",")} { display: none !important; }`;
}

/**
 * Shows `shown`, and then the stills. `page` is the anywidget that hides them, along with `extra` outputs that follow.
 */
export function mount(shown: Widget, page: Widget, stills: readonly MimeBundle[], extra = 0): void {
  const count = stills.length + extra;
  page.update({ hides: { className: `gb-hides-${count}`, rule: hidingRule(count) } });
  for (const bundle of [widgetBundle(shown), ...stills]) displaySink()?.(bundle, {});
}
