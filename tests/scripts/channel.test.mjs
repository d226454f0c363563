import assert from "node:assert/strict";
import { afterEach, beforeEach, mock, test } from "node:test";

import { Channel } from "../../assets/common/channel.mjs";

beforeEach(() => mock.timers.enable({ apis: ["setTimeout"] }));
afterEach(() => mock.timers.reset());

const settled = () => new Promise(setImmediate);

async function pass(milliseconds) {
  mock.timers.tick(milliseconds);
  await settled();
}

/** A channel whose server is the test itself. */
function rig() {
  const [calls, stores, contacts, events] = [[], [], [], new EventTarget()];
  const connection = {
    address: "/lab/",
    quickBytes: 100,
    mostBytes: 1000,
    events,
    fetch: (address, { body }) => new Promise((resolve, reject) => calls.push({ address, body, resolve, reject })),
    setProps: (id, { data }) => stores.push({ id, data }),
    onContact: (reached) => contacts.push(reached),
  };
  const heard = { reply: [], deferred: [], progress: [], status: [], cancelled: [] };
  const listeners = Object.entries(heard).map(([name, log]) => [name, (...values) => log.push(values)]);
  const channel = new Channel(connection, "draw", Object.fromEntries(listeners));

  async function answer(reply, status = 200) {
    calls.at(-1).resolve({ ok: status === 200, status, json: async () => reply });
    await settled();
  }

  /** Returns the job's serial. */
  async function startJob(request) {
    channel.send(request);
    await answer({ deferred: true });
    await pass(200);
    return JSON.parse(calls.at(-1).body).serial;
  }

  const announce = (store, detail) => events.dispatchEvent(new CustomEvent(`draw-${store}`, { detail }));
  const loads = () => calls.map(({ body }) => JSON.parse(body).load);
  const touched = () => stores.map(({ id }) => id);
  return { channel, calls, stores, contacts, heard, answer, startJob, announce, loads, touched };
}

test("a reply comes with the very request that it answers", async () => {
  const { channel, calls, heard, answer } = rig();
  const request = { load: 1 };
  channel.send(request);
  assert.equal(calls[0].address, "/lab/api/draw");
  assert.equal(channel.busy, true);
  await answer({ peak: 2 });
  assert.deepEqual(heard.reply, [[{ peak: 2 }, request]]);
  assert.equal(heard.reply[0][1], request);
  assert.equal(channel.busy, false);
});

test("of the requests that wait, only the newest is made", async () => {
  const { channel, answer, loads } = rig();
  channel.send({ load: 1 });
  channel.send(() => assert.fail("its turn never comes"));
  channel.send(() => ({ load: 3 }));
  await answer({});
  channel.send(() => null);
  await answer({});
  assert.deepEqual(loads(), [1, 3]);
});

test("a server that is away is tried again, with the newest request", async () => {
  const { channel, calls, contacts, heard, answer, loads } = rig();
  channel.send({ load: 1 });
  calls[0].reject(new TypeError("offline"));
  await settled();
  await pass(2000);
  await answer(null, 502);
  channel.send({ load: 2 });
  await pass(2000);
  await answer({ peak: 2 });
  assert.deepEqual(loads(), [1, 1, 2]);
  assert.deepEqual(contacts, [false, false, true]);
  assert.deepEqual(heard.reply, [[{ peak: 2 }, { load: 2 }]]);
});

test("a refusal is a reply with an error", async () => {
  const { channel, heard, answer } = rig();
  for (const status of [413, 401]) {
    channel.send({});
    await answer(null, status);
  }
  assert.match(heard.reply[0][0].error, /more data than the server accepts/);
  assert.match(heard.reply[1][0].error, /HTTP 401/);
});

test("a deferred request becomes a job that waits, runs and ends", async () => {
  const { channel, heard, startJob, announce, touched } = rig();
  const serial = await startJob({ load: 1 });
  assert.deepEqual(channel.job, { load: 1 });
  announce("progress", { place: 2, noWorker: true });
  announce("progress", { place: 2 });
  announce("progress", { share: 0.257, serial });
  announce("progress", { alive: 1 });
  announce("result", { peak: 2, serial });
  assert.deepEqual(
    heard.status.map(([status]) => status?.words),
    ["Running 0 %", "Waiting: the server has no worker running", "Waiting for the server: number 2 in line", "Running 25 %", undefined],
  );
  assert.deepEqual([heard.deferred.length, heard.progress.length], [1, 1]);
  assert.deepEqual(heard.reply, [[{ peak: 2, serial }, { load: 1 }]]);
  assert.deepEqual(touched(), ["draw-job"]);
  assert.equal(channel.busy, false);
});

test("a large request is uploaded once, as a job", async () => {
  const { channel, calls, touched } = rig();
  channel.send({ file: "A".repeat(100) });
  await settled();
  await pass(200);
  assert.deepEqual([calls, touched()], [[], ["draw-job"]]);
});

test("one that the server would refuse is not uploaded at all", async () => {
  const { channel, calls, heard, touched } = rig();
  channel.send({ file: "A".repeat(1000) });
  await settled();
  await pass(200);
  assert.match(heard.reply[0][0].error, /more data than the server accepts/);
  assert.deepEqual([calls, touched()], [[], []]);
});

test("a slider that keeps moving starts no job", async () => {
  const { channel, answer, touched } = rig();
  channel.send({ load: 1 });
  await answer({ deferred: true });
  await pass(199);
  channel.send({ load: 2 });
  await pass(1000);
  assert.deepEqual(touched(), []);
});

test("a superseded job is cancelled, and its late result ignored", async () => {
  const { heard, startJob, announce, touched } = rig();
  const old = await startJob({ load: 1 });
  const serial = await startJob({ load: 2 });
  announce("progress", { share: 0.5, serial: old });
  announce("result", { peak: 1, serial: old });
  announce("result", { peak: 2, serial });
  assert.deepEqual(touched(), ["draw-job", "draw-cancel", "draw-job"]);
  assert.deepEqual([heard.progress, heard.reply], [[], [[{ peak: 2, serial }, { load: 2 }]]]);
});

test("a cancelled job that still reports is cancelled again", async () => {
  const { channel, stores, heard, startJob, announce, touched } = rig();
  await startJob({});
  channel.cancel();
  channel.cancel();
  announce("progress", { alive: 1 });
  assert.deepEqual(touched(), ["draw-job", "draw-cancel", "draw-cancel"]);
  assert.notEqual(stores[1].data, stores[2].data); // Dash passes on only a change
  assert.deepEqual([heard.cancelled.length, heard.reply], [1, []]);
});

test("a job is given up after ten silent seconds", async () => {
  const { heard, startJob, announce } = rig();
  await startJob({});
  await pass(9000);
  announce("progress", { alive: 1 });
  await pass(9999);
  assert.deepEqual(heard.reply, []);
  await pass(1);
  assert.match(heard.reply[0][0].error, /lost track of the job/);
});
