// The kernel's own comms and outputs, in this process, with the test in the place of the page.
import { afterEach, beforeEach } from "node:test";
import { setDisplaySink } from "../../../kernel-lib/display/sink";
import { setWidgetHost, type Widget } from "../../../kernel-lib/display/widget";
import { host, setHost } from "../../../kernel-lib/core/host";
import { Outputs } from "../../../kernel-lib/kernel/shared/outputs";
import { Comms } from "../../../kernel-lib/kernel/shared/widgets";

export function usePage() {
  const [real, widgets, sent] = [host(), [] as Widget[], []];
  const comms = new Comms(() => {});
  const outputs = new Outputs(
    (note) => sent.push(note),
    (error) => ({ status: "error", ename: error.name, evalue: error.message, traceback: [] }),
  );
  const page = {
    outputs,
    /** How many still pictures have been drawn. */
    stills: 0,
    /** The newest widget that has an attribute. */
    widget: (attribute: string) => widgets.findLast(({ state }) => attribute in state),
    /** What the cell shows, less what is blank. */
    shown: () =>
      sent
        .filter(({ type }) => type === "display_data")
        .map(({ json }) => JSON.parse(json).data)
        .filter((data) => Object.values(data).some((form) => form !== "")),
    /** The displays that have replaced others. */
    updated: () => sent.filter(({ type }) => type === "update_display_data").map(({ json }) => JSON.parse(json).data),
    change: (widget: Widget, state: object, stale = false) =>
      comms.receive("comm_msg", { comm_id: widget.id, data: { method: "update", state } }, stale),
    send: (widget: Widget, content: unknown) =>
      comms.receive("comm_msg", { comm_id: widget.id, data: { method: "custom", content } }, false),
  };
  beforeEach(() => {
    sent.length = page.stills = 0;
    setHost({ ...real, stills: { svg: () => "", png: () => (page.stills++, new Uint8Array([1])) } });
    setDisplaySink((data, { id, update }) =>
      outputs.show(update ? "update_display_data" : "display_data", { data, transient: { display_id: id } }),
    );
    setWidgetHost({
      open: (state) => widgets[widgets.push(comms.openWidget(state)) - 1],
      capture: (work, watch) => outputs.capture(work, watch),
    });
  });
  afterEach(() => (setHost(real), setDisplaySink(undefined), setWidgetHost(undefined)));
  return page;
}
