// Runs on the notebook's page when anywidget has loaded a live control's code.
//
// anywidget allows two seconds for that, which a page that is busy reloading can miss. It then still draws the control,
// but drops every message from the kernel for good, since it waits for a promise that its timer has rejected.

/** The model that anywidget hands out, which hides most of Jupyter's own. */
interface OuterModel {
  set(name: string, value: unknown): void;
  on(event: string, listener: (model: JupyterModel) => void): void;
  off(event: string): void;
}

interface JupyterModel {
  _handle_comm_msg(message: object): Promise<void>;
  readonly comm?: { on_msg(listener: (message: object) => unknown): void; send(data: object): void };
}

const PROBE = "gridbook_probe";

/** Gives the kernel's messages straight to Jupyter's handler, and asks for the changes that were dropped. */
function reconnect(model: JupyterModel): void {
  const plain: JupyterModel = Object.getPrototypeOf(Object.getPrototypeOf(model));
  model.comm?.on_msg((message) => plain._handle_comm_msg.call(model, message));
  model.comm?.send({ method: "request_state" });
}

/** anywidget's `initialize` hook. It must not wait, because anywidget is ready only once the hook has returned. */
export function initialize({ model: outer }: { model: OuterModel }): void {
  // Only a listener of a change is given the inner model.
  outer.on(`change:${PROBE}`, (model) => {
    model._handle_comm_msg({ content: { data: { method: PROBE } } }).catch(() => reconnect(model));
  });
  outer.set(PROBE, Math.random());
  outer.off(`change:${PROBE}`);
}
