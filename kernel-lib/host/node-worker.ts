// The entry point of a worker thread under Node.
import { parentPort } from "node:worker_threads";
import { serveChunks } from "../engine/sweep/worker";
import "./node";
import { studies } from "./studies";

serveChunks(
  {
    send: (message) => parentPort?.postMessage(message),
    onMessage: (listener) => void parentPort?.on("message", listener),
  },
  studies,
);
