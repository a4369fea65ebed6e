// The language server: it keeps each open document checked, and answers an editor's questions from that.
import process from "node:process";
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  CodeActionKind,
  type Connection,
  createConnection,
  type InitializeResult,
  type Position,
  type TextDocumentIdentifier,
  TextDocuments,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { FwshError } from "../../backends/common/errors.ts";
import { VERSION } from "../../backends/common/version.ts";
import { type Checked, Checker } from "../check/checker.ts";
import { SettingsFinder } from "../check/settings.ts";
import type { Invocation } from "../subcommands/subcommand.ts";
import { completionsAt } from "./completion.ts";
import { diagnosticsOf, failureDiagnostic, fixesIn } from "./diagnostics.ts";
import { scriptIn } from "./documents.ts";
import { hoverAt } from "./hover.ts";
import { definitionAt, outlineOf } from "./navigation.ts";

const CAPABILITIES: InitializeResult["capabilities"] = {
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  completionProvider: { triggerCharacters: ["$", ":", "=", "-", "%", "\\"] },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  hoverProvider: true,
  definitionProvider: true,
  documentSymbolProvider: true,
};

/** Serves until the editor says `exit` or goes away. The library then ends the process. */
export function serve(invocation: Invocation): Promise<never> {
  new Server(createConnection(process.stdin, process.stdout), invocation).listen();
  return new Promise(() => {});
}

/** A document that cannot be checked, for its size or for its settings or catalog, gives the error. */
type Outcome = { checked: Checked; isExcluded: boolean } | FwshError;

class Server {
  readonly #connection: Connection;
  readonly #invocation: Invocation;
  readonly #checker: Checker;
  readonly #documents = new TextDocuments(TextDocument);
  /** By URI, for the text as it is now. */
  readonly #outcomes = new Map<string, Promise<Outcome>>();
  readonly #due = new Set<string>();

  constructor(connection: Connection, invocation: Invocation) {
    this.#connection = connection;
    this.#invocation = invocation;
    this.#checker = new Checker(invocation);
  }

  listen(): void {
    const connection = this.#connection, documents = this.#documents;
    connection.onInitialize(() => ({
      capabilities: CAPABILITIES,
      serverInfo: { name: "fwsh", version: VERSION },
    }));
    documents.onDidChangeContent(({ document }) => this.#changed(document.uri));
    // Another script may call the one that was saved, and the settings may have changed since.
    documents.onDidSave(() => documents.keys().forEach((uri) => this.#changed(uri)));
    documents.onDidClose(({ document: { uri } }) => {
      this.#outcomes.delete(uri);
      connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    connection.onCompletion(this.#answering(completionsAt));
    connection.onHover(this.#answering(hoverAt));
    connection.onDefinition(this.#answering(definitionAt));
    connection.onDocumentSymbol(async ({ textDocument }) => {
      const checked = await this.#checked(textDocument);
      return checked ? outlineOf(checked) : [];
    });
    connection.onCodeAction(async ({ textDocument, range }) => {
      const checked = await this.#checked(textDocument);
      return checked ? fixesIn(checked, documents.get(textDocument.uri)!, range) : [];
    });
    documents.listen(connection);
    connection.listen();
  }

  #answering<T>(answer: (checked: Checked, position: Position, uri: string) => T | Promise<T>) {
    return async (
      { textDocument, position }: { textDocument: TextDocumentIdentifier; position: Position },
    ) => {
      const checked = await this.#checked(textDocument);
      return checked?.tree.lines[position.line]
        ? await answer(checked, position, textDocument.uri)
        : undefined;
    };
  }

  /** Changes that arrive together are checked once. */
  #changed(uri: string): void {
    this.#outcomes.delete(uri);
    if (this.#due.has(uri)) return;
    this.#due.add(uri);
    setTimeout(() => {
      this.#due.delete(uri);
      this.#publish(uri).catch((error) => this.#connection.console.error(`Cannot check ${uri}: ${error}`));
    });
  }

  async #publish(uri: string): Promise<void> {
    const pending = this.#outcomeOf(uri), outcome = await pending;
    if (!outcome || this.#outcomes.get(uri) !== pending) return;
    const diagnostics = outcome instanceof FwshError
      ? [failureDiagnostic(outcome)]
      : outcome.isExcluded
      ? []
      : diagnosticsOf(outcome.checked);
    await this.#connection.sendDiagnostics({ uri, version: this.#documents.get(uri)!.version, diagnostics });
  }

  async #checked({ uri }: TextDocumentIdentifier): Promise<Checked | undefined> {
    const outcome = await this.#outcomeOf(uri);
    return outcome instanceof FwshError || !this.#documents.get(uri) ? undefined : outcome?.checked;
  }

  #outcomeOf(uri: string): Promise<Outcome> | undefined {
    const document = this.#documents.get(uri);
    return document && this.#outcomes.getOrInsertComputed(uri, () => this.#check(document));
  }

  async #check(document: TextDocument): Promise<Outcome> {
    try {
      const script = scriptIn(document);
      const settings = new SettingsFinder(this.#invocation.value("config")).of(script.name!);
      return {
        checked: await this.#checker.check(script, settings),
        isExcluded: settings.isExcluded(script.name!),
      };
    } catch (error) {
      if (error instanceof FwshError) return error;
      throw error;
    }
  }
}
