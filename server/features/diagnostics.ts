// Diagnostics, by pull, or by push for a client that cannot pull.
import {
  CancellationTokenSource,
  DiagnosticSeverity,
  DiagnosticTag,
  LSPErrorCodes,
  ResponseError,
  type CancellationToken,
  type Diagnostic,
  type FullDocumentDiagnosticReport,
  type ServerCapabilities,
} from "vscode-languageserver/node";
import type { CheckedFile } from "../../compiler/checked-file.js";
import { sameSpan } from "../../compiler/source/spans.js";
import { checkFile } from "../checks/check-file.js";
import type { Problem, Severity } from "../checks/problem.js";
import type { DocumentView } from "../document-view.js";
import type { Session } from "../session.js";
import { fromLspDiagnostic } from "../typed/diagnostics.js";
import { queryOnlyImport } from "../warnings/query-only-import.js";
import { ConfigProblems, unresolvedImportProblems } from "../workspace/project-problems.js";

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  hint: DiagnosticSeverity.Hint,
};
const PUSH_DELAY_MS = 100;
/** A client that pulls asks for the edited document by itself. The others can wait for a pause in the typing. */
const OTHERS_DELAY_MS = 400;
/** TypeScript's codes for the faults that its parser finds. */
const isSyntaxError = ({ code }: Problem): boolean => /^TS1\d{3}$/.test(code);

interface Remembered {
  readonly revision: number;
  readonly hasPlugin: boolean;
  readonly problems: readonly Problem[];
}

const latest = new WeakMap<CheckedFile, Remembered>();

/** What the editor is told of a document: all in its queries, and outside them what its own TypeScript misses. */
export async function problemsOf(view: DocumentView): Promise<readonly Problem[]> {
  const { checked, hasPlugin } = view;
  const { revision } = view.workspace;
  const known = latest.get(checked);
  if (known?.revision === revision && known.hasPlugin === hasPlugin) return known.problems;

  const all = await checkFile(view, async () => {
    const mayHaveQuery = checked.templates.length > 0 || view.files.straysOf(checked.path).length > 0;
    if (hasPlugin && !mayHaveQuery) return [];
    const { items } = await view.request<FullDocumentDiagnosticReport>("diagnostic");
    return items.map((item) => fromLspDiagnostic(item, checked.lines));
  });
  const news = hasPlugin ? newsBesidePlugin(all, checked) : await newsBesidePlainTypeScript(all, view);
  const problems = [...news, ...unresolvedImportProblems(checked, all)];
  latest.set(checked, { revision, hasPlugin, problems });
  return problems;
}

/** The plugin keeps the imports that queries use. It is not shown the `@ts-expect-error`s that bear on a query. */
function newsBesidePlugin(all: readonly Problem[], { directives }: CheckedFile): Problem[] {
  return all.filter((problem) =>
    problem.outside ? directives.some((it) => sameSpan(it, problem)) : problem.code !== queryOnlyImport.code,
  );
}

async function newsBesidePlainTypeScript(all: readonly Problem[], view: DocumentView): Promise<Problem[]> {
  // Plain TypeScript finds the same syntax errors, and every `@ts-expect-error` above a query unused.
  const problems = all.filter((problem) => !problem.outside || !(isSyntaxError(problem) || problem.code === "TS2578"));
  const [first, second] = problems.filter(({ outside }) => outside);
  if (!first || (!second && (await view.workspace.isUntypedMember(view.checked, first)))) return problems;
  const plain = await view.withPlainTypes((typed) => typed.diagnostics());
  return problems.filter(
    (problem) => !problem.outside || !plain.some((it) => sameSpan(it, problem) && !it.isSuggestion),
  );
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
  private readonly configProblems = new ConfigProblems();
  private timer: NodeJS.Timeout | undefined;
  private othersTimer: NodeJS.Timeout | undefined;
  private readonly edited = new Set<string>();
  private lastEdited: string | undefined;
  private round = new CancellationTokenSource();

  constructor(private readonly session: Session) {
    this.diagnose = session.serving(async (view) => {
      const lists = Promise.all([problemsOf(view), this.configProblems.of(view)]);
      const problems = (await session.showingProgress("Checking queries", lists)).flat();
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
    if (!this.isPulled) return this.projectChanged();
    clearTimeout(this.othersTimer);
    this.edited.add(uri);
    this.othersTimer = setTimeout(() => {
      const { workspace } = this.session;
      const documents = [...this.edited].flatMap((it) => workspace.document(it) ?? []);
      this.edited.clear();
      if (documents.some((document) => workspace.isImported(document))) this.projectChanged();
    }, OTHERS_DELAY_MS);
  }

  documentClosed(uri: string): void {
    if (!this.isPulled) void this.session.connection.sendDiagnostics({ uri, diagnostics: [] });
    this.projectChanged();
  }

  projectChanged(): void {
    this.round.cancel();
    const { token } = (this.round = new CancellationTokenSource());
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(token).catch(() => undefined), PUSH_DELAY_MS);
  }

  private async refresh(token: CancellationToken): Promise<void> {
    const { connection, workspace, capabilities } = this.session;
    if (this.isPulled) {
      if (capabilities.workspace?.diagnostics?.refreshSupport) await connection.languages.diagnostics.refresh();
      return;
    }
    const isLastEdited = ({ uri }: { uri: string }): number => Number(uri === this.lastEdited);
    for (const { uri, version } of workspace.openDocuments.sort((a, b) => isLastEdited(b) - isLastEdited(a))) {
      const diagnostics = (await this.diagnose({ textDocument: { uri } }, token)) ?? [];
      if (token.isCancellationRequested) return;
      await connection.sendDiagnostics({ uri, version, diagnostics });
    }
  }
}
