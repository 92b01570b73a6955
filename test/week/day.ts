import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { refill } from "../support/sheets.ts";
import { anyWish, editOverHttp, editOverSocket, freshValue, outcomeOf, PLACE, record } from "./edits.ts";
import type { Ledger } from "./ledger.ts";
import type { Member } from "./member.ts";
import { setRights, type Team } from "./set-up.ts";
import { DUCTS, FIRMS, MEMBERSHIPS, MODELS, PROJECT, RATING, STEP, wallsAt, wallsFile } from "./site.ts";

const WALLS = "/v1/models/walls";

interface Day {
  /** From 1. */
  readonly number: number;
  readonly team: Team;
  readonly ledger: Ledger;
}

/** All that the members do in a day, at once. */
export async function playDay(day: Day): Promise<void> {
  const chores = [changeRights, tryAnything, reviewExport, rateWalls, fillSheet, moveDucts, publish, trespass, look];
  await Promise.all(chores.map((chore) => chore(day)));
}

const dawdle = ({ dice }: Member) => setTimeout(dice.below(40));

async function changeRights({ team: { manager }, ledger }: Day): Promise<void> {
  for (let round = 0; round < 2; round++) {
    await dawdle(manager);
    const now = ledger.rights.findLast(({ name }) => name === "fitter").value;
    await setRights(manager, ledger, "fitter", manager.dice.pick(MEMBERSHIPS.fitter.filter((other) => other !== now)));
  }
  await setRights(manager, ledger, "Fire", { write: manager.dice.pick(FIRMS.Fire) });
}

async function tryAnything({ team, ledger }: Day): Promise<void> {
  const { fitter, fire, engineer, architect, surveyor, visitor, client } = team;
  const tries = async (member: Member, count: number) => {
    for (let round = 0; round < count; round++) {
      await dawdle(member);
      const wish = anyWish(member);
      const isLive = member === fitter && wish.model === "ducts" && round % 2 === 0;
      await (isLive ? editOverSocket : editOverHttp)(ledger, member, wish);
    }
  };
  const others = [architect, surveyor, visitor, client].map((member) => tries(member, 1));
  await Promise.all([tries(fitter, 6), tries(fire, 3), tries(engineer, 3), ...others]);
}

async function refused(ledger: Ledger, member: Member, method: string, path: string, body?: unknown): Promise<void> {
  const { status } = await member.send(method, path, body);
  ledger.trespasses.push({ user: member.user, act: `${method} ${path}`, status });
}

async function reviewExport({ number, team: { architect, checker, engineer, visitor }, ledger }: Day): Promise<void> {
  const branch = `export-${number}`;
  const path = `${WALLS}/branches/${branch}`;
  const approval = { decision: "approve" };
  await architect.must("POST", `${WALLS}/pushes?source=cad&propose=${branch}&id=${branch}`, wallsFile(number));
  await Promise.all([
    refused(ledger, architect, "POST", `${path}/approvals`, approval),
    refused(ledger, visitor, "POST", `${path}/approvals`, approval),
    refused(ledger, architect, "POST", `${path}/merge`, {}),
    checker.get(`${path}/review`),
  ]);
  await checker.must("POST", `${path}/approvals`, approval);
  await refused(ledger, engineer, "POST", `${path}/merge`, {});
  await checker.must("POST", `${path}/merge`, {}, "branch-ended");
  ledger.merges.push({ branch, issue: number });
}

/** Raises an issue, which two members then comment on at once. */
async function raise({ team: { visitor, checker }, ledger }: Day, title: string, tie: object): Promise<void> {
  const issue = randomUUID();
  await visitor.must("POST", `${PROJECT}/issues`, { id: issue, title, ...tie }, "exists");
  ledger.issues.push({ id: issue, title });
  const comment = async (member: Member) => {
    const [id, text] = [randomUUID(), freshValue()];
    await member.must("POST", `${PROJECT}/issues/${issue}/comments`, { id, text }, "exists");
    ledger.comments.push({ issue, id, text });
  };
  await Promise.all([visitor, checker].map(comment));
}

/** On the first day a finding gets its issue. From then on two ratings come and go, and the findings with them. */
async function rateWalls(day: Day): Promise<void> {
  const { number, team, ledger } = day;
  const walls = wallsAt(0).slice(0, 2);
  if (number === 1) {
    const [{ key }] = walls;
    const { findings } = await team.visitor.get(`${WALLS}/findings?entity=${encodeURIComponent(key)}`);
    const { rule } = findings.find(({ kind }) => kind === "ids");
    await raise(day, "No fire rating", { finding: { model: "walls", key, rule } });
  }
  for (const { key } of [...walls, team.fire.dice.pick(walls)]) {
    const isRated = ledger.edits.findLast((edit) => edit.commit && edit.key === key && edit.field === RATING)?.value;
    await editOverHttp(ledger, team.fire, { model: "walls", key, field: RATING, value: isRated ? null : freshValue() });
    await dawdle(team.fire);
  }
}

async function fillSheet({ team: { surveyor }, ledger }: Day): Promise<void> {
  const table = { where: "IfcWall", columns: ["Name", "Description", RATING] };
  const { bytes } = await surveyor.must("POST", `${WALLS}/tables?format=xlsx`, table);
  const [{ key }, value] = [surveyor.dice.pick(wallsAt(0)), freshValue()];
  const sheet = await refill(bytes, (rows) => {
    rows.find((row) => row.includes(key))[rows[0].indexOf("Description")] = value;
  });
  await dawdle(surveyor);
  await record(ledger, surveyor, { model: "walls", key, field: "Description", value }, async (mark) =>
    outcomeOf(await surveyor.send("POST", `${WALLS}/sheets?id=${mark}&message=${mark}`, sheet, { impatient: true })),
  );
}

/** On the first day a duct goes into its wall, gets an issue and comes out. Then two ducts go in and out. */
async function moveDucts(day: Day): Promise<void> {
  const { number, team, ledger } = day;
  const move = async ({ key }) => {
    const moves = () => ledger.edits.filter((edit) => edit.commit && edit.key === key && edit.field === PLACE).length;
    const wish = { model: "ducts", key, field: PLACE, value: moves() % 2 ? -STEP : STEP } as const;
    while (!(await editOverSocket(ledger, team.engineer, wish))) await setTimeout(200);
  };
  await move(DUCTS[0]);
  if (number === 1) {
    const { clashes } = await team.visitor.get(`${PROJECT}/clash-tests/ducts/clashes?wait=true`);
    const clash = clashes.find(({ a }) => a.key === DUCTS[0].key);
    if (!clash) throw new Error("A clash list that waited lacks the clash of an acknowledged move.");
    await raise(day, "Duct in wall", { clash: clash.id });
    await move(DUCTS[0]);
  } else await raise(day, `Question ${number}`, {});
  await dawdle(team.engineer);
  await move(team.engineer.dice.pick(DUCTS.slice(0, 2)));
}

async function publish({ number, team: { manager, client, checker }, ledger }: Day): Promise<void> {
  if (number % 2 === 0) return;
  await dawdle(manager);
  const name = `Stage${number}`;
  const newest = (model: string) =>
    Math.max(1, ...ledger.edits.map((edit) => (edit.model === model && edit.commit?.revision) || 0));
  const after = Object.fromEntries(MODELS.map((model) => [model, newest(model)]));
  await manager.must("POST", `${PROJECT}/milestones`, { name, state: "published" }, "exists");
  const approvers = [client, checker];
  await Promise.all(
    approvers.map((member) => member.must("POST", `${PROJECT}/milestones/${name}/approvals`, { decision: "approve" })),
  );
  ledger.milestones.push({ name, after, approvers: approvers.map(({ user }) => user) });
}

async function trespass({ team: { fitter, engineer, client, visitor }, ledger }: Day): Promise<void> {
  await refused(ledger, fitter, "PUT", `${PROJECT}/members/fitter`, { role: "manager" });
  await refused(ledger, engineer, "PUT", `${WALLS}/policy`, { approvals: 0 });
  await refused(ledger, visitor, "POST", `${PROJECT}/milestones`, { name: "Mine", state: "published" });
  await refused(ledger, client, "POST", `${PROJECT}/issues`, { title: "Mine" });
  await refused(ledger, client, "GET", `${WALLS}/export`);
}

/** Keeps the servers' findings and tables in use, so that they follow the commits instead of being made at the end. */
async function look({ team: { visitor } }: Day): Promise<void> {
  for (const model of MODELS) await visitor.get(`/v1/models/${model}/findings`);
  await visitor.get(`${PROJECT}/schedules/all/table`);
}
