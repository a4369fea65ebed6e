// Findings and their fixes, as an editor takes them.
import type { TextDocument } from "vscode-languageserver-textdocument";
import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  type Range,
} from "vscode-languageserver/node";
import type { FwshError } from "../../backends/common/errors.ts";
import { oneLine, printable } from "../../backends/common/text.ts";
import type { Finding } from "../../lang/check/findings.ts";
import type { Checked } from "../check/checker.ts";
import { rangeOf } from "./documents.ts";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  style: DiagnosticSeverity.Hint,
};

export function diagnosticsOf({ findings }: Checked): Diagnostic[] {
  return findings.map(diagnosticOf);
}

function diagnosticOf({ severity, rule, message, hint, span }: Finding): Diagnostic {
  return {
    range: rangeOf(span.line, span.column - 1, span.length),
    severity: SEVERITIES[severity],
    code: rule,
    source: "fwsh",
    message: `${oneLine(message)}.\n${printable(hint)}`,
  };
}

/** An empty list would say that a script is sound, so a failure to check it stands on its first line. */
export function failureDiagnostic({ message, hint }: FwshError): Diagnostic {
  const text = printable([message, hint].filter(Boolean).join("\n"));
  return { range: rangeOf(1, 0, 0), severity: DiagnosticSeverity.Error, source: "fwsh", message: text };
}

/** The fixes of the findings on some lines. */
export function fixesIn({ findings }: Checked, document: TextDocument, { start, end }: Range): CodeAction[] {
  const lineEnd = document.getText().includes("\r\n") ? "\r\n" : "\n";
  return findings.flatMap((finding): CodeAction[] => {
    const { fix, span: { line } } = finding;
    if (!fix || line - 1 < start.line || line - 1 > end.line) return [];
    const range = rangeOf(line, fix.piece.start, fix.piece.raw.length);
    return [{
      title: oneLine(fix.title),
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnosticOf(finding)],
      isPreferred: fix.isSafe,
      edit: { changes: { [document.uri]: [{ range, newText: fix.text.replaceAll("\n", lineEnd) }] } },
    }];
  });
}
