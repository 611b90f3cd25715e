// Diagnostics, by pull, or by push for a client that cannot pull.
import {
  CancellationToken,
  DiagnosticSeverity,
  DiagnosticTag,
  LSPErrorCodes,
  ResponseError,
  type Diagnostic,
  type FullDocumentDiagnosticReport,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import type { CheckedFile } from "../../compiler/checked-file.js";
import { checkFile } from "../checks/check-file.js";
import type { Problem, Severity } from "../checks/problem.js";
import type { DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { fromLspDiagnostic } from "../typed/diagnostics.js";

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};
const PUSH_DELAY_MS = 100;
/** TypeScript's codes for the faults that its parser finds. */
const isSyntaxError = ({ code }: Problem): boolean => /^TS1\d{3}$/.test(code);

const latest = new WeakMap<CheckedFile, { readonly revision: number; readonly problems: readonly Problem[] }>();

/** What the editor is told of a document: all in its queries, and outside them what plain TypeScript misses. */
export async function problemsOf(view: DocumentView): Promise<readonly Problem[]> {
  const { checked } = view;
  const { revision } = view.workspace;
  const known = latest.get(checked);
  if (known?.revision === revision) return known.problems;

  const all = await checkFile(view, async () => {
    const { items } = await view.request<FullDocumentDiagnosticReport>("diagnostic");
    return items.map((item) => fromLspDiagnostic(item, checked.lines));
  });
  // Plain TypeScript finds the same syntax errors, and every `@ts-expect-error` above a query unused.
  let problems = all.filter((problem) => !problem.outside || !(isSyntaxError(problem) || problem.code === "TS2578"));
  if (problems.some(({ outside }) => outside)) {
    const plain = await view.withPlainTypes((typed) => typed.diagnostics());
    const isKnown = ({ start, end }: Problem): boolean =>
      plain.some((it) => it.start === start && it.end === end && !it.isSuggestion);
    problems = problems.filter((problem) => !problem.outside || !isKnown(problem));
  }
  latest.set(checked, { revision, problems });
  return problems;
}

export function toDiagnostic(problem: Problem, view: DocumentView): Diagnostic {
  const { code, message, hint, severity, tag } = problem;
  return {
    range: view.rangeOf(problem),
    source: "linqua",
    code,
    severity: SEVERITIES[severity],
    message: hint ? `${message}\n${hint}` : message,
    tags: tag && [tag === "deprecated" ? DiagnosticTag.Deprecated : DiagnosticTag.Unnecessary],
  };
}

export class Diagnostics {
  private readonly diagnose;
  private timer: NodeJS.Timeout | undefined;
  private lastEdited: string | undefined;
  private round = 0;

  constructor(private readonly session: Session) {
    this.diagnose = session.serving(async (view) => {
      const problems = await session.showingProgress("Checking queries", problemsOf(view));
      return problems.map((problem) => toDiagnostic(problem, view));
    });
  }

  private get isPulled(): boolean {
    return this.session.capabilities.textDocument?.diagnostic !== undefined;
  }

  register(): ServerCapabilities {
    if (!this.isPulled) return {};
    this.session.connection.languages.diagnostics.on(async (params, token) => {
      try {
        return { kind: "full", items: (await this.diagnose(params, token)) ?? [] };
      } catch (error) {
        if (!(error instanceof ResponseError) || error.code !== LSPErrorCodes.ContentModified) throw error;
        // A client would take "content modified" for a clean file.
        throw new ResponseError(LSPErrorCodes.ServerCancelled, error.message, { retriggerRequest: true });
      }
    });
    return { diagnosticProvider: { identifier: "linqua", interFileDependencies: true, workspaceDiagnostics: false } };
  }

  documentChanged(uri: string): void {
    this.lastEdited = uri;
    if (!this.isPulled) this.projectChanged();
  }

  documentClosed(uri: string): void {
    if (!this.isPulled) void this.session.connection.sendDiagnostics({ uri, diagnostics: [] });
    this.projectChanged();
  }

  projectChanged(): void {
    const round = ++this.round;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(round).catch(() => undefined), PUSH_DELAY_MS);
  }

  private async refresh(round: number): Promise<void> {
    const { connection, workspace, capabilities } = this.session;
    if (this.isPulled) {
      if (capabilities.workspace?.diagnostics?.refreshSupport) await connection.languages.diagnostics.refresh();
      return;
    }
    const isLastEdited = ({ uri }: { uri: string }): number => Number(uri === this.lastEdited);
    for (const { uri, version } of workspace.openDocuments.sort((a, b) => isLastEdited(b) - isLastEdited(a))) {
      const diagnostics = (await this.diagnose({ textDocument: { uri } }, CancellationToken.None)) ?? [];
      if (round !== this.round) return;
      await connection.sendDiagnostics({ uri, version, diagnostics });
    }
  }
}
