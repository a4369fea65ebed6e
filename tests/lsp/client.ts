// A bare client of the protocol, for the tests and the benchmark.
import { spawn } from "node:child_process";
import {
  createProtocolConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-languageserver/node";

/** Starts a server. Declare it with `await using`. */
export async function startServer([program, ...args]: string[], cwd: string) {
  const child = spawn(program, args, { cwd, stdio: ["pipe", "pipe", "inherit"] });
  const exited = new Promise((resolve) => child.on("close", resolve));
  const connection = createProtocolConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  let onFindings = (_found: { code?: string; message: string }[]) => {};
  let version = 0;
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => onFindings(diagnostics));
  connection.listen();
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  const findingsAfter = (method: string, parameters: object) =>
    new Promise<Parameters<typeof onFindings>[0]>((resolve) => {
      onFindings = resolve;
      connection.sendNotification(`textDocument/${method}`, parameters);
    });
  return {
    open: (uri: string, text: string, languageId = "fwsh") =>
      findingsAfter("didOpen", { textDocument: { uri, text, languageId, version } }),
    change: (uri: string, change: object) =>
      findingsAfter("didChange", { textDocument: { uri, version: ++version }, contentChanges: [change] }),
    ask: (method: string, uri: string, parameters: object) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, ...parameters }),
    async [Symbol.asyncDispose]() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      const code = await exited;
      connection.dispose();
      if (code !== 0) throw new Error(`The server exited ${code}`);
    },
  };
}
