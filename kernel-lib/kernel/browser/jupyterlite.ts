// The little of JupyterLab's and JupyterLite's interfaces that the kernel uses. Their own packages weigh 135 MB.
import type { Content, Header, Request } from "../shared/messages";

export interface Signal {
  connect(slot: () => void): void;
  disconnect(slot: () => void): void;
}

/** A file or folder. Its path has no leading slash. */
export interface ContentsModel {
  readonly path: string;
  readonly type: string;
  readonly last_modified: string;
  readonly size?: number;
  /** A folder's entries, if they were asked for. */
  readonly content?: ContentsModel[];
}

/** The files of the file browser. */
export interface Contents {
  readonly fileChanged: Signal;
  get(path: string, options: { content: boolean }): Promise<ContentsModel>;
  getDownloadUrl(path: string): Promise<string>;
  save(path: string, model: Content): Promise<ContentsModel>;
  delete(path: string): Promise<void>;
}

export interface Message extends Request {
  readonly header: Header & { readonly session: string };
  readonly channel: string;
}

export interface KernelOptions {
  readonly id: string;
  readonly name: string;
  /** The notebook's folder. */
  readonly location: string;
  sendMessage(message: object): void;
}

export interface KernelSpecs {
  register(kernel: { spec: object; create(options: KernelOptions): Promise<object> }): void;
}

export interface KernelClient {
  interrupt(id: string): Promise<void>;
}

/** The modules that the application shares with its extensions: by name, and then by version. */
export type SharedModules = Record<string, Record<string, { get(): Promise<() => unknown> }>>;
