// The server's half of the kernel: Jupyter's messaging rules, apart from any way of carrying the messages.
// https://jupyter-client.readthedocs.io/en/latest/messaging.html
import { COMM_MESSAGES, type Content, INTERRUPTED, KERNEL, LANGUAGE_INFO, PROTOCOL_VERSION } from "./messages";
import { type Question, QUESTIONS, type Request, type ToCells, type ToServer, type TypedLine } from "./messages";

const MILLISECONDS = {
  /** Printed text is gathered for this long, since Jupyter drops output that comes in too many messages a second. */
  gather: 50,
  /** After a failure, cells that "Run All" is still sending have this long to arrive and be cancelled. */
  stragglers: 50,
  /** The cells' thread has this long to heed an interrupt before it is cut short. */
  grace: 300,
};

/** What the server needs of its surroundings. `R` is a request with whatever else a reply needs, such as its socket. */
export interface Transport<R extends Request> {
  /** gridbook's version. */
  readonly version: string;
  /** Sends a message on the iopub channel. */
  publish(type: string, content: Content, parent: R | undefined, metadata?: Content): void;
  /** Sends a message on the channel that the request came by. */
  reply(type: string, content: Content, request: R): void | Promise<void>;
  /** Sends a note to the cells' thread. What comes back goes to `Server.hear`. */
  tell(note: ToCells): void;
  /** Sends an input_request on the stdin channel. Its reply goes to `Server.receive`. */
  askForLine(content: Content, request: R): void;
  /** Gives the cells' thread the line that it is waiting for. */
  giveLine(line: TypedLine): void;
  /** Tries to end the code that the cells' thread is running. It is called until that thread answers an interrupt. */
  cutShort(): Promise<void>;
  /** Ends the kernel. The request to do so has been answered. */
  exit(): void;
}

const sleep = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));
const kindOf = (request: Request): string => request.header.msg_type.replace(/_request$/, "");
const isComm = (request: Request): boolean => COMM_MESSAGES.some((kind) => kind === kindOf(request));
const isChange = (request: Request | undefined): boolean =>
  request?.header.msg_type === "comm_msg" && (request.content.data as Content | undefined)?.method === "update";

export class Server<R extends Request> {
  private readonly queue: R[] = [];
  private readonly cancelled = new WeakSet<R>();
  private readonly awaited = new Map<number, (answer: Content) => void>();
  private questions = 0;
  private executions = 0;
  private awaitsLine = false;
  /** The cell or comm message whose code is running. Output belongs to it. */
  private running: { request: R; id: number } | undefined;
  /** Output belongs to this cell when nothing is running, for timers that print later. */
  private lastCell: R | undefined;
  private interrupting: Promise<void> | undefined;
  private gathered: { name: string; text: string; parent: R | undefined } | undefined;

  constructor(private readonly transport: Transport<R>) {}

  /** Takes a message from Jupyter's shell, control or stdin channel. One of an unknown type is ignored. */
  async receive(request: R): Promise<void> {
    const kind = kindOf(request);
    if (kind === "kernel_info") await this.respond(request, () => this.kernelInfo());
    else if (kind === "input_reply") this.takeLine(String(request.content.value));
    else if (kind === "history") await this.respond(request, () => ({ history: [] }));
    else if (kind === "interrupt") await this.respond(request, () => (void this.interrupt(), {}));
    else if (kind === "shutdown") await this.respond(request, () => request.content).then(() => this.transport.exit());
    else if (QUESTIONS.includes(kind as Question) && this.queue.push(request) === 1) void this.drain();
  }

  /** Takes a note from the cells' thread. */
  hear(note: ToServer): void {
    const parent = this.running?.request ?? this.lastCell;
    if (note.kind === "answer") this.settle(note.id, note.content);
    else if (note.kind === "input") this.askForLine(note.prompt);
    // Even a silent cell's comm messages are sent, or the page's widgets would fall out of step.
    else if (note.kind === "comm") this.publish(note.type, JSON.parse(note.json), parent, note.metadata);
    else if (parent?.content.silent) return;
    else if (note.kind === "stream") this.gather(note.name, note.text, parent);
    else {
      const count = note.type === "execute_result" ? { execution_count: this.executions } : {};
      this.publish(note.type, { ...JSON.parse(note.json), ...count }, parent);
    }
  }

  /** Stops the running cell or widget listener, and resolves once the cells' thread is free. */
  interrupt(): Promise<void> {
    return (this.interrupting ??= this.stopCells());
  }

  private askForLine(prompt: string): void {
    const request = this.running?.request;
    if (!request?.content.allow_stdin) return this.transport.giveLine({ kind: "line", text: undefined });
    this.flush();
    this.awaitsLine = true;
    this.transport.askForLine({ prompt, password: false }, request);
  }

  /** A line that comes after its cell was interrupted is dropped, or the next prompt would take it. */
  private takeLine(text: string): void {
    if (this.awaitsLine) this.transport.giveLine({ kind: "line", text });
    this.awaitsLine = false;
  }

  private async stopCells(): Promise<void> {
    for (;;) {
      this.transport.tell({ kind: "interrupt", id: ++this.questions });
      if (await Promise.race([this.answerTo(this.questions), sleep(MILLISECONDS.grace)])) break;
      await this.transport.cutShort();
    }
    // Whatever was asked before the interrupt, and is still unanswered, never will be.
    for (const id of this.awaited.keys()) this.settle(id, INTERRUPTED);
    this.awaitsLine = false;
    this.interrupting = undefined;
  }

  private kernelInfo(): Content {
    const { version } = this.transport;
    return {
      protocol_version: PROTOCOL_VERSION,
      implementation: KERNEL.name,
      implementation_version: version,
      banner: `gridbook ${version}`,
      language_info: LANGUAGE_INFO,
      help_links: [],
    };
  }

  private answerTo(id: number): Promise<Content> {
    return new Promise((resolve) => this.awaited.set(id, resolve));
  }

  private settle(id: number, answer: Content): void {
    this.awaited.get(id)?.(answer);
    this.awaited.delete(id);
    if (this.running?.id === id) this.running = undefined;
  }

  private publish(type: string, content: Content, parent: R | undefined, metadata?: Content): void {
    this.flush();
    this.transport.publish(type, content, parent, metadata);
  }

  private flush(): void {
    if (!this.gathered) return;
    const { parent, ...stream } = this.gathered;
    this.gathered = undefined;
    this.transport.publish("stream", stream, parent);
  }

  private gather(name: string, text: string, parent: R | undefined): void {
    if (this.gathered?.name === name && this.gathered.parent === parent) this.gathered.text += text;
    else {
      this.flush();
      this.gathered = { name, text, parent };
      setTimeout(() => this.flush(), MILLISECONDS.gather);
    }
  }

  /** A comm message gets no reply, but a widget sends its next change only once the kernel is idle after its last. */
  private async respond(request: R, work: () => Content | Promise<Content>): Promise<void> {
    this.publish("status", { execution_state: "busy" }, request);
    const content = { status: "ok", ...(await work()) };
    if (!isComm(request)) await this.transport.reply(`${kindOf(request)}_reply`, content, request);
    this.publish("status", { execution_state: "idle" }, request);
  }

  /** Answers the queued requests one at a time. Each stays at the head of the queue until it is answered. */
  private async drain(): Promise<void> {
    for (; this.queue.length > 0; this.queue.shift()) {
      const request = this.queue[0];
      await this.interrupting;
      await this.respond(request, () => {
        if (this.cancelled.has(request)) return { status: "aborted" };
        if (kindOf(request) === "execute") return this.execute(request);
        return isComm(request) ? this.run(request) : this.ask(request);
      });
    }
  }

  /** Whether the same widget changes again in the queue, before any cell or message of its own could see this change. */
  private isStale(request: R): boolean {
    const follows = (later: R): boolean =>
      later !== request && (kindOf(later) === "execute" || later.content.comm_id === request.content.comm_id);
    return isChange(request) && isChange(this.queue.find(follows));
  }

  private ask(request: R): Promise<Content> {
    const kind = kindOf(request) as Question;
    this.transport.tell({ kind, id: ++this.questions, content: request.content, stale: this.isStale(request) });
    return this.answerTo(this.questions);
  }

  /** Asks a question that runs the user's code, and publishes its failure. */
  private async run(request: R): Promise<Content> {
    const asked = this.ask(request);
    this.running = { request, id: this.questions };
    const answer = await asked;
    const { status, ...error } = answer;
    if (status === "error" && !request.content.silent) this.publish("error", error, request);
    return answer;
  }

  private async execute(request: R): Promise<Content> {
    const { code, silent, store_history: counted = true, stop_on_error: stops = true } = request.content;
    if (!silent) {
      if (counted) this.executions++;
      this.publish("execute_input", { code, execution_count: this.executions }, request);
      this.lastCell = request;
    }
    const answer = await this.run(request);
    if (answer.status === "error" && stops && !silent) {
      await sleep(MILLISECONDS.stragglers);
      for (const queued of this.queue) if (kindOf(queued) === "execute") this.cancelled.add(queued);
    }
    return { ...answer, execution_count: this.executions };
  }
}
