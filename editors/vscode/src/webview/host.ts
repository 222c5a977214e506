import type { FromPanel, Question, ToPanel } from "../protocol";

const api = acquireVsCodeApi();
const waiting = new Map<number, (answer: Extract<ToPanel, { type: "answer" }>) => void>();
let lastId = 0;

export function send(message: FromPanel): void {
  api.postMessage(message);
}

export function listen(receive: (message: Exclude<ToPanel, { type: "answer" }>) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
    if (data.type === "answer") {
      waiting.get(data.id)?.(data);
      waiting.delete(data.id);
    } else {
      receive(data);
    }
  });
}

export function ask<Result>(question: Question): Promise<Result> {
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, ({ result, error }) => (result ? resolve(result as Result) : reject(new Error(error))));
    send({ type: "ask", id: lastId, question });
  });
}
