import type { MessagePort } from "node:worker_threads";
import type { Message, Port } from "./channel.ts";

/** Sends the empty answers of one turn as one message. A batch of commits has hundreds, and each would wake the main thread. */
export function answeringTogether(port: MessagePort): Port {
  const answers: Message[] = [];
  const flush = (): void => {
    if (answers.length > 0) port.postMessage(answers.splice(0));
  };
  return {
    postMessage(message, transfer) {
      if ("answer" in message && "value" in message.outcome && message.outcome.value === undefined) {
        if (answers.push(message) === 1) process.nextTick(flush);
        return;
      }
      flush();
      port.postMessage(message, transfer);
    },
  };
}
