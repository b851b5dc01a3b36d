// The kernel as JupyterLite sees it: carries messages between the page and the server, and starts and stops the worker.
import type { Assets } from "../../host/browser-assets";
import { type Content, failure, PROTOCOL_VERSION, type ToCells } from "../shared/messages";
import { Server } from "../shared/requests";
import { Drive } from "./drive";
import type { Contents, KernelOptions, Message } from "./jupyterlite";
import { launch } from "./launch";
import { drawFile } from "./pictures";
import type { FromWorker, ToWorker } from "./threads";

/** What the site's build tells the kernel. */
export interface Site {
  readonly version: string;
  readonly assets: Assets & { readonly source: string };
  readonly plotlyUrl: string;
}

/** After this many attempts to cut code short, which take five seconds, the user is told why it goes on. */
const PATIENCE = 16;
const UNSTOPPABLE =
  "The running code is inside a package or a built-in function, which a browser cannot interrupt. It will stop when " +
  "that returns. Kernel > Restart stops it now, and clears the variables.";

export class BrowserKernel {
  readonly id: string;
  readonly name: string;
  readonly location: string;
  /** The worker starts meanwhile, and its messages wait for it. */
  readonly ready = Promise.resolve();
  isDisposed = false;

  private readonly worker: Worker;
  private readonly server: Server<Message>;
  private readonly drive: Drive;
  /** The tokens that have not been revoked: see interrupts.ts. */
  private readonly tokens: string[] = [];
  /** Notes keep their order in each direction, although some must wait for the files. */
  private readonly turns = { told: Promise.resolve(), heard: Promise.resolve() };
  private attempts = 0;
  private sent = 0;
  private lastSession = "";
  /** Why the worker cannot run cells, if it failed to start. */
  private fault: Content | undefined;
  private lastNote: ToCells | undefined;

  /** `disposed` is the signal that tells JupyterLite of the kernel's end. */
  constructor(
    private readonly options: KernelOptions,
    private readonly site: Site,
    contents: Contents,
    readonly disposed: { emit(): void },
  ) {
    ({ id: this.id, name: this.name, location: this.location } = options);
    this.server = new Server<Message>({
      version: site.version,
      publish: (type, content, parent, metadata) => this.send("iopub", type, content, parent, metadata),
      reply: (type, content, request) => this.send(request.channel, type, content, request),
      tell: (note) => this.tell(note),
      askForLine: (content, request) => this.send("stdin", "input_request", content, request),
      giveLine: (line) => this.post(line),
      cutShort: async () => this.cutShort(),
      exit: () => this.dispose(),
    });
    this.drive = new Drive(contents, (text) => this.warn(text));
    this.worker = launch(site.assets, `/${options.location.replace(/^\/+|\/+$/g, "")}`);
    this.worker.onmessage = ({ data }) => this.hear(data);
    this.worker.onerror = ({ message = "its script did not load" }) => {
      const reason = `The kernel did not start: ${message}. Reload the page.`;
      this.fault = failure("KernelError", reason);
      if (this.lastNote) this.tell(this.lastNote);
    };
    this.post({ kind: "token", token: this.newToken() });
  }

  /** JupyterLite holds back every later message until this resolves, so it does not wait: the server has its own queue. */
  async handleMessage(message: Message): Promise<void> {
    this.lastSession = message.header.session;
    void this.server.receive(message);
  }

  interrupt(): void {
    void this.server.interrupt().then(() => (this.attempts = 0));
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.worker.terminate();
    this.drive.close();
    this.fault = failure("KernelError", "The kernel has been shut down.");
    this.revokeTokens();
    this.disposed.emit();
  }

  private post(note: ToWorker): void {
    this.worker.postMessage(note);
  }

  private warn(text: string): void {
    this.server.hear({ kind: "stream", name: "stderr", text: `${text}\n` });
  }

  private newToken(): string {
    const token = URL.createObjectURL(new Blob(["go on"]));
    this.tokens.push(token);
    return token;
  }

  private revokeTokens(): void {
    for (const token of this.tokens.splice(0)) URL.revokeObjectURL(token);
  }

  private cutShort(): void {
    this.revokeTokens();
    if (++this.attempts === PATIENCE) this.warn(UNSTOPPABLE);
  }

  private tell(note: ToCells): void {
    this.lastNote = note;
    this.turns.told = this.turns.told.then(async () => {
      if (this.fault) return this.server.hear({ kind: "answer", id: note.id, content: this.fault });
      if (note.kind === "interrupt") this.post({ kind: "token", token: this.newToken() });
      else {
        await this.drive.changes().then(
          (changes) => changes.length > 0 && this.post({ kind: "files", changes }),
          (error: Error) => this.warn(`The file browser's files could not be listed (${error.message}).`),
        );
      }
      this.post(note);
    });
  }

  private hear(note: FromWorker): void {
    if (note.kind === "save") {
      const { path, content } = note;
      const isReady = !content || content instanceof Uint8Array;
      return this.drive.save(path, isReady ? content : () => drawFile(this.site.plotlyUrl, path, content));
    }
    this.turns.heard = this.turns.heard.then(async () => {
      // A cell ends only when its files are in the file browser.
      if (note.kind === "answer") await this.drive.settled();
      this.server.hear(note);
    });
  }

  private send(channel: string, type: string, content: Content, parent: Message | undefined, metadata = {}): void {
    if (this.isDisposed) return;
    const header = {
      msg_id: `${this.id}-${++this.sent}`,
      msg_type: type,
      // JupyterLite delivers a message by this field.
      session: parent?.header.session ?? this.lastSession,
      date: new Date().toISOString(),
      username: "",
      version: PROTOCOL_VERSION,
    };
    this.options.sendMessage({ channel, header, parent_header: parent?.header ?? {}, metadata, content, buffers: [] });
  }
}
