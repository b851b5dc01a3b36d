// Jupyter widgets as the library sees them: a state that is kept in step with a control on the page. The kernel fills
// this in (kernel/shared/widgets.ts). In a plain script there is no widget host, and callers show a still result.
import type { MimeBundle } from "./sink";

/** A widget's attributes. They travel as JSON. */
export type WidgetState = Record<string, unknown>;

/** Nothing else runs in the kernel until a listener's promise, if it returns one, has settled. */
export type Listener<T> = (event: T) => unknown;

export interface Widget {
  /** The model's id. Another widget's state refers to it as `IPY_MODEL_<id>`. */
  readonly id: string;
  /** The present attributes, with the changes of both sides. A reloaded page is restored from them. */
  readonly state: Readonly<WidgetState>;
  /** Changes attributes on the page. This calls no listener. */
  update(changes: WidgetState): void;
  /** Sends a custom message, which an anywidget hears as "msg:custom". */
  send(content: unknown): void;
  /**
   * Hears of the attributes that the page changed. With `dropStale`, changes that queued up while the kernel was busy
   * are merged into one call.
   */
  onChange(listener: Listener<WidgetState>, options?: { readonly dropStale?: boolean }): void;
  /** Hears each custom message, which an anywidget sends with `model.send`. None is dropped. */
  onMessage(listener: Listener<unknown>): void;
  /** Hears that either side closed the widget. */
  onClose(listener: () => void): void;
  /** Removes the widget from the page. Later updates and messages are ignored. */
  close(): void;
}

/** An output in the notebook file's form, which is also the form of an Output widget's `outputs`. */
export type NotebookOutput =
  | { output_type: "stream"; name: string; text: string }
  | { output_type: "display_data"; data: MimeBundle; metadata: object }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

export interface WidgetHost {
  /** Opens a model. `state` names its model and view: see `widgetClass`. */
  open(state: WidgetState): Widget;
  /**
   * Runs work and collects all that it prints, shows or throws, which then reaches no cell. Uncaptured output of a
   * listener goes to JupyterLab's log console. `watch` gets the outputs so far after each display, such as a progress
   * bar. After an interrupt, `watch` gets them once more with the error, and the promise never settles.
   */
  capture(work: () => unknown, watch?: (outputs: NotebookOutput[]) => void): Promise<NotebookOutput[]>;
}

let current: WidgetHost | undefined;

export function setWidgetHost(next: WidgetHost | undefined): void {
  current = next;
}

/** The notebook's widget host, or undefined in a plain script. */
export function widgetHost(): WidgetHost | undefined {
  return current;
}

/** The versions that are asked of the page. anywidget refuses a range that misses its own version. */
const MODULE_VERSIONS = { "@jupyter-widgets/controls": "2.0.0", "@jupyter-widgets/output": "1.0.0", anywidget: "*" };

/** The attributes that name a widget's model and view: "IntSlider" stands for IntSliderModel and IntSliderView. */
export function widgetClass(module: keyof typeof MODULE_VERSIONS, name: string): WidgetState {
  return {
    _model_module: module,
    _model_module_version: MODULE_VERSIONS[module],
    _model_name: `${name}Model`,
    _view_module: module,
    _view_module_version: MODULE_VERSIONS[module],
    _view_name: `${name}View`,
  };
}

export const WIDGET_VIEW = "application/vnd.jupyter.widget-view+json";

/** The display of a widget. A stored notebook keeps only `fallback`, and drops the output if its text is empty. */
export function widgetBundle(widget: Widget, fallback: MimeBundle = { "text/plain": "" }): MimeBundle {
  return { ...fallback, [WIDGET_VIEW]: { version_major: 2, version_minor: 1, model_id: widget.id } };
}
