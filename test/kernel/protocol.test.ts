import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { describe, test } from "node:test";
import { encode, hashOf, message } from "../../kernel-lib/kernel/wire";
import { builtModule, ofType, printed, useKernel } from "./session";

describe("the messaging specification, with messages signed by SHA-512", { timeout: 180_000 }, () => {
  const session = useKernel("hmac-sha512");
  const { run, value } = session;
  const comm = (type, comm_id, data, watch?) => session.kernel.send(message(type, { comm_id, data }), watch);
  const change = (id, state, watch?) => comm("comm_msg", id, { method: "update", state, buffer_paths: [] }, watch);
  const openComms = async (content = {}) => (await session.kernel.request("comm_info", content)).reply.comms;

  /** Opens a slider as `slider`, runs some more code, and returns the slider's id. */
  async function openSlider(code = "") {
    const exchange = await run(`const { widgetHost, widgetClass } = require(${builtModule("display/widget")});
      const slider = widgetHost().open({ ...widgetClass("@jupyter-widgets/controls", "IntSlider"), value: 1 }); ${code}`);
    assert.equal(exchange.reply.status, "ok");
    const opened = exchange.published.find(({ header }) => header.msg_type === "comm_open");
    assert.deepEqual([opened.metadata, opened.content.target_name], [{ version: "2.1.0" }, "jupyter.widget"]);
    return opened.content.comm_id;
  }

  test("the signature follows the scheme, and an unknown scheme is refused", () => {
    const [, signature, ...parts] = encode("key", message("a", {}), hashOf(session.kernel.connection));
    assert.equal(String(signature), createHmac("sha512", "key").update(Buffer.concat(parts)).digest("hex"));
    assert.throws(() => hashOf({ signature_scheme: "hmac-none" }), /signature_scheme, "hmac-none", is unknown/);
  });

  test("a silent request runs, publishes nothing and is not counted", async () => {
    const { execution_count: count } = (await run("let runs = 0")).reply;
    const heard = await run("0");
    for (const code of ['console.log("a"); require("gridbook").show("b"); ++runs', "throw 1"]) {
      const { reply, published } = await session.kernel.request("execute", { code, silent: true });
      assert.deepEqual([published, reply.execution_count], [[], count + 1]);
    }
    assert.equal(heard.published.length, 2, "nor does the cell before it get the output");
    assert.equal(await value("runs"), "1");
  });

  test("user_expressions are evaluated after the code, each with its own status", async () => {
    const user_expressions = { sum: "k + 1", nothing: "null", bad: "missing", late: "Promise.reject(new Error('no'))" };
    const { reply } = await session.kernel.request("execute", { code: "const k = 2", user_expressions });
    const { sum, nothing, bad, late } = reply.user_expressions;
    assert.deepEqual(sum, { status: "ok", data: { "text/plain": "3" }, metadata: {} });
    assert.deepEqual([nothing.data["text/plain"], bad.status, late.evalue], ["null", "error", "no"]);
  });

  test("a replayed message is dropped", async () => {
    const request = message("execute_request", { code: "runs++" });
    await session.kernel.send(request);
    session.kernel.send(request).catch(() => {});
    assert.equal(await value("runs"), "2");
  });

  test("progress from synchronous work arrives while the cell runs", async () => {
    const code = `const task = require(${builtModule("core/progress")}).startTask("search", 9); for (;;) task.report(3);`;
    const exchange = await session.kernel.request("execute", { code }, ({ header }) => {
      if (header.msg_type === "update_display_data") void session.kernel.request("interrupt");
    });
    assert.match(ofType(exchange, "display_data")[0].data["text/plain"], /^search: 3 of 9/);
  });

  test("changes and custom messages pass both ways, and a listener's output belongs to its message", async () => {
    const id = await openSlider(`slider.onMessage((content) => slider.send({ echo: content }));
      slider.onChange(async ({ value }) => { await 0; console.log(value); slider.update({ description: "x" + value }); });`);
    const moved = await change(id, { value: 4 });
    assert.equal(printed(moved), "4\n");
    assert.deepEqual(ofType(moved, "comm_msg"), [
      { comm_id: id, data: { method: "update", state: { description: "x4" }, buffer_paths: [] } },
    ]);
    const echoed = await comm("comm_msg", id, { method: "custom", content: 7 });
    assert.deepEqual(ofType(echoed, "comm_msg")[0].data, { method: "custom", content: { echo: 7 } });
    assert.equal(await value("slider.state.value"), "4");
  });

  test("changes wait behind a cell, and only the listeners that ask for it skip the stale ones", async () => {
    const id = await openSlider(`const all = [], latest = [];
      slider.onChange((changes) => all.push(changes)); slider.onChange((c) => latest.push(c), { dropStale: true });`);
    const cell = run("await new Promise((resolve) => setTimeout(resolve, 500)); console.log(all.length)");
    await Promise.all([{ value: 2, max: 9 }, { value: 3 }, { value: 4 }].map((state) => change(id, state)));
    assert.equal(printed(await cell), "0\n");
    assert.equal(await value("JSON.stringify([all.length, latest])"), '[3,[{"value":4,"max":9}]]');
  });

  test("a reloaded page gets every state back, by the control comm or one by one", async () => {
    const id = await openSlider();
    await change(id, { value: 6 });
    await session.kernel.send(message("comm_open", { comm_id: "c", target_name: "jupyter.widget.control", data: {} }));
    const [{ data }] = ofType(await comm("comm_msg", "c", { method: "request_states" }), "comm_msg");
    const { model_name, state } = data.states[id];
    assert.deepEqual([data.method, model_name, state.value], ["update_states", "IntSliderModel", 6]);
    assert.deepEqual(Object.keys(await openComms({ target_name: "jupyter.widget" })), Object.keys(data.states));
    assert.deepEqual(ofType(await comm("comm_msg", id, { method: "request_state" }), "comm_msg")[0].data.state, state);
  });

  test("either side can close a comm, and one to an unknown target is closed at once", async () => {
    const first = await openSlider('slider.onClose(() => console.log("closed"));');
    assert.equal(printed(await comm("comm_close", first, {})), "closed\n");
    const second = await openSlider();
    assert.equal(ofType(await run("slider.close(); slider.update({})"), "comm_close")[0].comm_id, second);
    const open = await openComms();
    assert.ok(!(first in open) && !(second in open));
    const refused = await session.kernel.send(message("comm_open", { comm_id: "u", target_name: "other", data: {} }));
    assert.equal(ofType(refused, "comm_close")[0].comm_id, "u");
  });

  test("a listener that throws or is interrupted reports it, and hears the next change", async () => {
    const id = await openSlider(`slider.onChange(async ({ value }) => {
      if (value === 0) throw new Error("zero");
      console.log(value); if (value === 2) for (;;); if (value === 3) await new Promise(() => {}); });`);
    assert.equal(ofType(await change(id, { value: 0 }), "error")[0].evalue, "zero");
    for (const value of [2, 3]) {
      const stopped = await change(id, { value }, ({ content }) => content.text && session.kernel.request("interrupt"));
      assert.equal(ofType(stopped, "error")[0].ename, "Interrupted");
    }
    assert.equal(printed(await change(id, { value: 5 })), "5\n");
  });

  test("captured output, errors and interrupts reach the widget and no cell", async () => {
    const id = await openSlider(`const draw = (outputs) => slider.update({ outputs });
      slider.onChange(({ value }) => widgetHost().capture(() => {
        console.log("a"); console.log("b"); require("gridbook").show("c"); while (value === 3); throw new Error("d");
      }, draw).then(draw));`);
    const drawn = (exchange) => {
      assert.equal(printed(exchange), "");
      const { outputs } = ofType(exchange, "comm_msg").at(-1).data.state;
      return outputs.map((output) => output.text ?? output.ename ?? output.data["text/plain"]);
    };
    const interrupt = ({ content }) => content.data?.state.outputs.length === 2 && session.kernel.request("interrupt");
    assert.deepEqual(drawn(await change(id, { value: 3 }, interrupt)), ["a\nb\n", "c", "Interrupted"]);
    assert.deepEqual(drawn(await change(id, { value: 2 })), ["a\nb\n", "c", "Error"]);
  });
});
