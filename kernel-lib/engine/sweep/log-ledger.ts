// The ledger of a `Study`. Outputs are folded and logged strictly in chunk order, and one that arrives early waits in
// memory. So floating-point sums, the chunk at which the sweep stops and the file are the same on any number of workers.
import { host } from "../../core/host";
import { entryLine, headerDifference, headerLine, type Log, type LogHeader, parseLog } from "./log-file";
import { foreignCheckpoint, shardDifference } from "./shards";
import { exists, readBytes, replaceFile, writing } from "./storage";
import type { Ledger, Study } from "./types";

export class LogLedger<State> implements Ledger<State> {
  readonly total: number;
  private readonly state: State;
  private readonly chunkSize: number;
  /** A shard is a run of consecutive chunks, from `first` up to but not including `end`. */
  private readonly first: number;
  private readonly end: number;
  private next: number;
  private stopped = false;
  private readonly early = new Map<number, unknown>();

  /** Resumes from `file` if it exists. Without a file, nothing is saved. */
  constructor(
    private readonly caller: string,
    private readonly study: Study<unknown, unknown, unknown, State>,
    private readonly header: LogHeader,
    private readonly file?: string,
  ) {
    const { total, chunkSize } = study.size(header.plan);
    const { index, count } = header.shard;
    const chunks = Math.ceil(total / chunkSize);
    this.chunkSize = chunkSize;
    this.first = this.next = Math.ceil((chunks * (index - 1)) / count);
    this.end = Math.ceil((chunks * index) / count);
    this.total = Math.min(total, this.end * chunkSize) - Math.min(total, this.first * chunkSize);
    this.state = study.start(header.plan);
    if (file !== undefined && exists(file)) this.resume(file);
  }

  done(): number {
    return Math.min(this.total, (this.next - this.first) * this.chunkSize);
  }

  isComplete(): boolean {
    return this.stopped || this.next === this.end;
  }

  *pending(): Generator<number, void> {
    for (let chunk = this.next; chunk < this.end && !this.stopped; chunk++) yield chunk;
  }

  record(chunk: number, output: unknown): void {
    this.early.set(chunk, output);
    while (!this.isComplete() && this.early.has(this.next)) {
      const ready = this.early.get(this.next);
      this.early.delete(this.next);
      this.append(ready);
      this.advance(ready);
    }
  }

  close(): State {
    this.createFile();
    return this.state;
  }

  /** Takes as many of a log's entries as continue this ledger, and returns the offset at which they end. */
  replay(log: Log): number {
    let offset = log.start;
    for (const { chunk, output, end } of log.entries()) {
      if (this.isComplete() || chunk !== this.next) break;
      this.advance(this.study.decode ? this.study.decode(output) : output);
      offset = end;
    }
    return offset;
  }

  /** Only a ledger that starts at chunk 0 can fold, or know that the sweep may stop. Later shards just log. */
  private advance(output: unknown): void {
    this.next++;
    if (this.first > 0) return;
    this.study.fold(this.state, output, this.header.plan);
    this.stopped = this.study.canStop?.(this.state, this.header.plan) ?? false;
  }

  private resume(file: string): void {
    const { caller, header } = this;
    const bytes = readBytes(caller, file);
    const log = parseLog(`${caller}: ${file}`, bytes);
    const difference = headerDifference(log.header, header) ?? shardDifference(log.header.shard, header.shard);
    if (difference) throw foreignCheckpoint(caller, file, difference, log.header.command);
    const end = this.replay(log);
    if (end === bytes.length) return;
    // A crash leaves part of a line, which is dropped. Whole lines that cannot be used are kept for inspection.
    const hasWholeLine = bytes.includes("\n".charCodeAt(0), end);
    replaceFile(caller, file, bytes.subarray(0, end), hasWholeLine ? `${file}.damaged` : undefined);
  }

  private append(output: unknown): void {
    const { file, study } = this;
    if (file === undefined) return;
    const line = entryLine(this.next, study.encode ? study.encode(output) : output);
    this.createFile();
    writing(this.caller, file, () => host().files.append(file, line));
  }

  private createFile(): void {
    if (this.file !== undefined && !exists(this.file)) replaceFile(this.caller, this.file, headerLine(this.header));
  }
}
