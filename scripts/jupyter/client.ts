// A Jupyter client: starts the built kernel and speaks to it over its sockets, as JupyterLab does.
import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import type { Content } from "../../kernel-lib/kernel/shared/messages";
import { kernelCommand } from "../../kernel-lib/kernel/spec";
import { address, CHANNELS, type Connection, hashOf } from "../../kernel-lib/kernel/wire";
import { decode, encode, type Message, message } from "../../kernel-lib/kernel/wire";

/** A request's reply (empty for a comm message), and all that the kernel published for it but its status. */
export interface Exchange {
  reply: Content;
  published: Message[];
}

interface Pending {
  reply?: Content;
  published: Message[];
  idle: boolean;
  resolve(exchange: Exchange): void;
  watch?(published: Message): void;
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => net.createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as net.AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

export class KernelClient {
  readonly process: ChildProcess;
  /** Types the answer to a cell's prompt, or leaves it unanswered. */
  onPrompt?: (prompt: string) => string | undefined;
  private readonly exited: Promise<unknown[]>;
  private readonly pending = new Map<string | undefined, Pending>();
  private readonly identity = randomUUID();
  private readonly sockets = {
    // The kernel finds the stdin socket by the identity of the shell's.
    shell: new Dealer({ linger: 0, routingId: this.identity }),
    stdin: new Dealer({ linger: 0, routingId: this.identity }),
    control: new Dealer({ linger: 0 }),
    iopub: new Subscriber({ linger: 0, receiveHighWaterMark: 0 }),
  };

  /** Starts a kernel whose current folder is `folder`, and waits until its output is being heard. */
  static async start(folder: string, scheme = "hmac-sha256"): Promise<KernelClient> {
    const ports = await freePorts(CHANNELS.length);
    const named = Object.fromEntries(CHANNELS.map((channel, i) => [`${channel}_port`, ports[i]]));
    const connection = { transport: "tcp", ip: "127.0.0.1", key: randomUUID(), ...named } as Connection;
    const client = new KernelClient(folder, { ...connection, signature_scheme: scheme });
    while (!(await Promise.race([client.request("kernel_info"), sleep(300)])));
    return client;
  }

  private constructor(
    folder: string,
    readonly connection: Connection,
  ) {
    const file = path.join(os.tmpdir(), `gridbook-kernel-${randomUUID()}.json`);
    fs.writeFileSync(file, JSON.stringify(connection), { mode: 0o600 });
    const [command, ...args] = kernelCommand(file);
    const env = { ...process.env, JPY_PARENT_PID: String(process.pid), FORCE_COLOR: undefined };
    this.process = spawn(command, args, { cwd: folder, env, stdio: ["ignore", "inherit", "inherit"] });
    this.exited = once(this.process, "exit").finally(() => {
      fs.rmSync(file);
      for (const socket of Object.values(this.sockets)) socket.close();
    });
    this.sockets.iopub.subscribe();
    for (const channel of ["shell", "control", "iopub", "stdin"] as const) void this.listen(channel);
  }

  private async listen(channel: "shell" | "control" | "iopub" | "stdin"): Promise<void> {
    this.sockets[channel].connect(address(this.connection, channel));
    for await (const frames of this.sockets[channel]) {
      const received = decode(this.connection.key, frames, hashOf(this.connection));
      const pending = this.pending.get(received?.parent.msg_id);
      if (!received || !pending) continue;
      if (channel === "stdin") await this.type(received);
      else if (channel !== "iopub") pending.reply = received.content;
      else if (received.header.msg_type === "status") pending.idle = received.content.execution_state === "idle";
      else {
        pending.published.push(received);
        pending.watch?.(received);
      }
      if (pending.reply && pending.idle) pending.resolve({ reply: pending.reply, published: pending.published });
    }
  }

  private async type(asked: Message): Promise<void> {
    const value = this.onPrompt?.(String(asked.content.prompt));
    if (value === undefined) return;
    const reply = message("input_reply", { value }, asked);
    await this.sockets.stdin.send(encode(this.connection.key, reply, hashOf(this.connection)));
  }

  /** Sends a request, such as "execute" or "inspect". `watch` hears each published message as it comes. */
  request(kind: string, content: Content = {}, watch?: Pending["watch"]): Promise<Exchange> {
    return this.send(message(`${kind}_request`, content), watch);
  }

  /** Sends any message, and waits until the kernel has replied, if a reply is due, and is idle again. */
  async send(request: Message, watch?: Pending["watch"]): Promise<Exchange> {
    const type = request.header.msg_type;
    const reply = type.endsWith("_request") ? undefined : {};
    const answered = new Promise<Exchange>((resolve) => {
      this.pending.set(request.header.msg_id, { reply, published: [], idle: false, resolve, watch });
    });
    const socket = /^(interrupt|shutdown)_/.test(type) ? this.sockets.control : this.sockets.shell;
    if (!socket.closed) await socket.send(encode(this.connection.key, request, hashOf(this.connection)));
    const died = this.exited.then(([status, signal]) =>
      Promise.reject(new Error(`The kernel died (${signal ?? status}).`)),
    );
    return Promise.race([answered, died]);
  }

  /** Asks the kernel to shut down, and returns its exit status. */
  async stop(): Promise<unknown> {
    this.request("shutdown", { restart: false }).catch(() => {});
    return (await this.exited)[0];
  }
}
