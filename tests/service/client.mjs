// The JavaScript package, as it is installed. Usage: node client.mjs URL TOKEN
/* eslint-env node */

import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import test from "node:test";

import { Client, Fraction, MasseyError, NotFound, TermConflict, Unavailable, primes } from "massey";

const [url, token] = process.argv.slice(2);
const client = new Client(url, { token });
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function* sequence(term, drawn = {}) {
  for (drawn.count = 1; ; drawn.count++) yield term(BigInt(drawn.count - 1));
}
const factorial = (n) => (n ? n * factorial(n - 1n) : 1n);

test("numbers are exact", async () => {
  const big = 10n ** 400n + 1n;
  assert.deepEqual((await client.solve([1, big, `${big * big}`])).coefficients, [-big, 1n]);
  const include = ["recurrence", "closed_form"];
  const half = await client.solve([8, 4, 2, 1, new Fraction(1n, 2n)], { next: 1, include });
  assert.deepEqual([half.recurrence, half.next], [[new Fraction(1n, 2n)], [new Fraction(1n, 4n)]]);
  assert.deepEqual([half.termsNeeded, half.closedForm.validFrom, half.text], [13, 0, "x - 1/2"]);
  for (const terms of [[2 ** 53], [0.5], [undefined], "123"]) await assert.rejects(client.solve(terms), TypeError);
  await assert.rejects(client.predict([2], [1], 2 ** 60), TypeError);
  assert.deepEqual(await client.predict([2], [1], { start: 10n ** 30n + 1n, field: "GF(3)" }), [2n]);
  assert.deepEqual(await client.predict([[-1, -1], [1]], [1], 25), [factorial(25n)]);
  const { register } = await client.solve(Uint8Array.of(1, 1, 1, 0, 1, 0, 0), { field: "GF(2)", include: "register" });
  assert.deepEqual([register.seed, register.taps, typeof register.galois.state], [7n, [3, 1], "bigint"]);
  assert.deepEqual((await client.solveMany([[1, 2], [0, 0]], { field: "GF(10^9+7)" })).degrees, [1, 0]);
});

test("guesses and warnings", async () => {
  const guesses = await client.guess([1, 2, 4, 8, 16, null, 64, 128, 256, 512, 1024]);
  assert.deepEqual(guesses[0].corrections, [{ index: 5, given: null, implied: 32n }]);
  assert.equal(guesses.searched.corrected.terms, 11);
  const warnings = [];
  await new Client(url, { token, onWarning: (text) => warnings.push(text) }).solve([3, 1, 4, 1], { next: 1 });
  assert.match(warnings[0], /nothing confirms/);
});

test("sessions, offsets and errors", async () => {
  const session = await client.session({ field: "GF(7)", ttl: 60 });
  await Promise.all([session.append([1, 2]), session.append([4])]);
  await session.append([4], { offset: 5 });
  assert.deepEqual([await session.terms(), await session.terms(1, 1)], [[1n, 2n, 4n], [2n]]);
  await assert.rejects(session.append([5], 1), (error) => error instanceof TermConflict && error.index === 1);
  assert.equal((await client.join(session.id).append([1])).length, 4);
  assert.equal((await session.wait(0.01)).state, "candidate");
  assert.deepEqual(await session.predict(10n ** 20n), [2n]);
  await session.delete().then(() => session.delete());
  await assert.rejects(session.status(), NotFound);
  await assert.rejects(new Client(url).solve([1]), (error) => error instanceof MasseyError && error.status === 401);
});

test("feed draws no term too many, and loses none", async () => {
  const drawn = {};
  const found = await (await client.session()).feed(sequence((n) => 2n ** n + n, drawn), { next: 1 });
  assert.deepEqual([found.length, drawn.count, found.next], [22, 22, [2n ** 22n + 22n]]);
  const session = await client.session();
  await assert.rejects(session.feed((async function* () {
    yield* [1, 2];
    while ((await session.status()).length < 2) await pause(50);
    yield 4;
    throw new RangeError();
  })()), RangeError);
  assert.deepEqual(await session.terms(), [1n, 2n, 4n]);
});

test("matrices by columns", async () => {
  const session = await client.session({ field: "GF(101)", rows: 2, columns: 2, degreeBound: 2 });
  const [generator] = await Promise.all([
    session.feed(sequence((n) => [2n ** n, 0]), { column: 0, include: "determinant" }),
    session.feedColumns(sequence((n) => [0, 3n ** n]), { column: 1 })]);
  assert.deepEqual([generator.coefficients[0], generator.determinant], [[[99n, 0n], [0n, 98n]], [6n, 96n, 1n]]);
  assert.deepEqual([...await session.generatorArray()], generator.coefficients.flat(2));
});

test("residues and kinds", async () => {
  assert.deepEqual([[...primes(5)].join(), primes(64).next().value], ["31,29,23,19,17,13,11,7,5,3,2", 2n ** 64n - 59n]);
  const session = await client.session({ residues: true, kinds: ["holonomic"] });
  for (const prime of primes(64)) {
    assert.equal((await session.feed(sequence((n) => factorial(n) % prime), { prime })).guess.order, 1);
    if ((await session.status()).primesNeeded === 0) break;
  }
  assert.equal((await session.status()).images[0].prime, 2n ** 64n - 59n);
  assert.deepEqual((await session.guess())[0].coefficients, [[-1n, -1n], [1n, 0n]]);
});

test("events with a grant, and signals", async () => {
  const session = await client.session();
  const watched = await new Client(url, await session.grant({ ttl: 60 })).session({ id: session.id });
  const lengths = [];
  for await (const { length } of watched.events()) {
    lengths.push(length);
    await (length < 2 ? session.append([1]) : session.delete());
  }
  assert.deepEqual(lengths, [0, 1, 2]);
  const idle = await client.session();
  const never = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
  const watch = async (signal) => {
    for await (const status of idle.events({ signal })) assert.equal(status.length, 0);
  };
  for (const call of [(signal) => idle.wait({ signal }), (signal) => idle.feed(never, { signal }), watch]) {
    await assert.rejects(call(AbortSignal.timeout(50)), { name: "TimeoutError" });
  }
});

test("a lost reply doubles nothing", async () => {
  let requests = 0;
  const relay = http.createServer((request, reply) => request.pipe(http.request(url + request.url, {
    method: request.method, headers: request.headers,
  }, (answer) => {
    if (++requests % 3 === 0) return answer.pipe(reply.writeHead(answer.statusCode));
    answer.resume();
    return requests % 3 === 1 ? reply.destroy() : reply.writeHead(502).end("<html>");
  })));
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const through = `http://127.0.0.1:${relay.address().port}`;
  const session = await new Client(through, { token }).session();
  assert.equal((await session.append([1, 2, 3])).length, 3);
  relay.close();
  relay.closeAllConnections();
  await assert.rejects(new Client(through, { retryFor: 0.1 }).solve([1]), Unavailable);
});
