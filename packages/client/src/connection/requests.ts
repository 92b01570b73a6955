import { type ClientMessage, clientMessage, type Problem, problemError, type ServerMessage } from "#protocol";

type Question = Omit<ClientMessage<"load">, "request"> | Omit<ClientMessage<"search">, "request"> | { type: "sync" };
type Answer = ServerMessage<"loaded" | "found" | "synced">;

interface Request {
  readonly message: ClientMessage;
  readonly answer: (answer: Answer) => void;
  readonly fail: (problem: Problem) => void;
}

/**
 * Questions that await their answer, asked again on each new connection. Answers go to callbacks, not promises,
 * since they must be taken in before the commits that follow them.
 */
export class Requests {
  private readonly open = new Map<number, Request>();
  private count = 0;
  private send?: (message: ClientMessage) => void;
  private ended?: Problem;

  ask(question: Question, answer: Request["answer"], fail: Request["fail"]): void {
    const request = this.count++;
    const { data: message, error } = clientMessage.safeParse({ ...question, request });
    if (this.ended) fail(this.ended);
    else if (error)
      fail(problemError("bad-request", `${error.issues[0].path.join(".")}: ${error.issues[0].message}`).problem);
    else {
      this.open.set(request, { message, answer, fail });
      this.send?.(message);
    }
  }

  receive(message: Answer | ServerMessage<"problem">): void {
    if (message.request === undefined) return;
    const request = this.open.get(message.request);
    this.open.delete(message.request);
    if (message.type === "problem") request?.fail(message.problem);
    else request?.answer(message);
  }

  resume(send: (message: ClientMessage) => void): void {
    this.send = send;
    for (const { message } of this.open.values()) send(message);
  }

  pause(): void {
    this.send = undefined;
  }

  end(problem: Problem): void {
    this.ended = problem;
    for (const { fail } of this.open.values()) fail(problem);
    this.open.clear();
  }
}
