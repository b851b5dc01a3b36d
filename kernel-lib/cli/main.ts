#!/usr/bin/env node
// The `gridbook` command line. Each file in commands/ is a command of the same name.
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import "../host/node";
import { showProgress } from "../display/progress";
import { GridbookError, quote } from "../core/errors";

interface Command {
  /** One line for the list of commands. */
  readonly summary: string;
  /** What `--help` prints. */
  readonly usage: string;
  run(args: string[]): Promise<void>;
}

const load = createRequire(__filename);
const names = readdirSync(path.join(__dirname, "commands"))
  .flatMap((file) => /^([a-z-]+)\.[jt]s$/.exec(file)?.[1] ?? [])
  .sort();

function command(name: string): Command {
  if (!names.includes(name)) {
    throw new GridbookError(`gridbook: there is no command ${quote(name)}. The commands are ${names.join(", ")}.`);
  }
  return load(`./commands/${name}`);
}

function overview(): string {
  const list = names.map((name) => `  ${name.padEnd(16)}${command(name).summary}`).join("\n");
  return `Usage: gridbook <command> [options]\n\n${list}\n\n"gridbook <command> --help" lists a command's options.`;
}

async function main([name, ...args]: string[]): Promise<void> {
  const isHelp = (word: string): boolean => word === "--help" || word === "-h";
  if (name === "--version") console.log(load("../../package.json").version);
  else if (name === undefined || name === "help" || isHelp(name)) {
    console.log(args.length > 0 ? command(args[0]).usage : overview());
  } else if (args.some(isHelp)) console.log(command(name).usage);
  else {
    showProgress();
    await command(name).run(args);
  }
}

main(process.argv.slice(2)).catch((error: NodeJS.ErrnoException) => {
  const name = process.argv[2];
  process.exitCode ||= 1;
  if (error instanceof GridbookError) console.error(error.message);
  else if (String(error.code).startsWith("ERR_PARSE_ARGS")) {
    console.error(`gridbook ${name}: ${error.message}\n\n${command(name).usage}`);
  } else console.error(error.syscall ? `gridbook ${name}: ${error.message}` : error);
});
