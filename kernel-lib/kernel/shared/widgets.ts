// Jupyter's comms, and version 2.1 of the widget protocol that runs over them. Each widget is one comm. A page that
// has just loaded opens a control comm and asks it for every widget's state. Binary buffers are not supported.
import type { Listener, Widget, WidgetState } from "../../display/widget";
import { guards } from "./awaits";
import type { CommMessage, Content, ToServer } from "./messages";

const TARGETS = { widget: "jupyter.widget", control: "jupyter.widget.control" };
const WIDGET_PROTOCOL_VERSION = "2.1.0";

/** Ids must differ from those in a notebook that an earlier kernel saved. */
const newId = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");

class Model implements Widget {
  private readonly changeListeners: { listener: Listener<WidgetState>; dropStale: boolean }[] = [];
  private readonly messageListeners: Listener<unknown>[] = [];
  private readonly closeListeners: (() => void)[] = [];
  /** The stale changes, which the listeners that drop them have yet to hear of. */
  private unheard: WidgetState = {};
  private closed = false;

  constructor(
    readonly id: string,
    public state: WidgetState,
    private readonly post: (type: CommMessage, data: Content) => void,
  ) {}

  update(changes: WidgetState): void {
    if (this.closed) return;
    this.post("comm_msg", { method: "update", state: changes, buffer_paths: [] });
    this.state = { ...this.state, ...changes };
  }

  send(content: unknown): void {
    if (!this.closed) this.post("comm_msg", { method: "custom", content });
  }

  onChange(listener: Listener<WidgetState>, { dropStale = false } = {}): void {
    this.changeListeners.push({ listener, dropStale });
  }

  onMessage(listener: Listener<unknown>): void {
    this.messageListeners.push(listener);
  }

  onClose(listener: () => void): void {
    this.closeListeners.push(listener);
  }

  close(): void {
    if (!this.closed) this.post("comm_close", {});
    this.end();
  }

  /** Marks the widget as closed, without telling the page. */
  end(): void {
    this.closed = true;
    for (const listener of this.closeListeners.splice(0)) listener();
  }

  async receive({ method, state, content }: Content, stale: boolean): Promise<void> {
    if (method === "request_state") this.update(this.state);
    else if (method === "custom") for (const listener of this.messageListeners) await guards.value(listener(content));
    else if (method === "update") await this.change({ ...(state as WidgetState) }, stale);
  }

  private async change(changes: WidgetState, stale: boolean): Promise<void> {
    this.state = { ...this.state, ...changes };
    const merged = { ...this.unheard, ...changes };
    this.unheard = stale ? merged : {};
    for (const { listener, dropStale } of this.changeListeners) {
      if (!dropStale || !stale) await guards.value(listener(dropStale ? merged : changes));
    }
  }
}

export class Comms {
  private readonly models = new Map<string, Model>();
  private readonly controls = new Set<string>();

  constructor(private readonly send: (note: ToServer) => void) {}

  private post(type: CommMessage, content: Content, metadata?: Content): void {
    this.send({ kind: "comm", type, json: JSON.stringify(content), metadata });
  }

  openWidget(state: WidgetState): Widget {
    const id = newId();
    const content = { comm_id: id, target_name: TARGETS.widget, data: { state, buffer_paths: [] } };
    this.post("comm_open", content, { version: WIDGET_PROTOCOL_VERSION });
    const model = new Model(id, { ...state }, (type, data) => this.post(type, { comm_id: id, data }));
    model.onClose(() => this.models.delete(id));
    this.models.set(id, model);
    return model;
  }

  /** The content of a comm_info_reply. */
  info({ target_name: wanted }: Content): Content {
    const listed = (ids: Iterable<string>, target: string): [string, Content][] =>
      wanted && wanted !== target ? [] : [...ids].map((id) => [id, { target_name: target }]);
    const entries = [...listed(this.models.keys(), TARGETS.widget), ...listed(this.controls, TARGETS.control)];
    return { comms: Object.fromEntries(entries) };
  }

  /** Takes a message from the page. A comm that it opens to any target but the control one is closed at once. */
  async receive(type: CommMessage, content: Content, stale: boolean): Promise<void> {
    const id = String(content.comm_id);
    const data = (content.data ?? {}) as Content;
    if (type === "comm_open") {
      if (content.target_name === TARGETS.control) this.controls.add(id);
      else this.post("comm_close", { comm_id: id, data: {} });
    } else if (type === "comm_close") {
      this.controls.delete(id);
      this.models.get(id)?.end();
    } else if (this.controls.has(id) && data.method === "request_states") {
      this.post("comm_msg", {
        comm_id: id,
        data: { method: "update_states", states: this.states(), buffer_paths: [] },
      });
    } else await this.models.get(id)?.receive(data, stale);
  }

  private states(): Content {
    const describe = ({ state }: Model): Content => ({
      model_name: state._model_name,
      model_module: state._model_module,
      model_module_version: state._model_module_version,
      state,
    });
    return Object.fromEntries([...this.models].map(([id, model]) => [id, describe(model)]));
  }
}
