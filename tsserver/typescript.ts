// The editor hands the plugin its own TypeScript, of any version from 5.0 to 6. Only the types are imported.
import type ts from "typescript-6";

export type { ts };
export type TypeScript = typeof ts;

/** The members that TypeScript has in all those versions, or where marked in the later ones, but does not declare. */
export interface Service extends ts.LanguageService {
  getRegionSemanticDiagnostics?(fileName: string, ranges: ts.TextRange[]): unknown;
  updateIsDefinitionOfReferencedSymbols?(symbols: readonly ts.ReferencedSymbol[], known: unknown): boolean;
  mapCode?(fileName: string, ...rest: unknown[]): ts.FileTextChanges[];
  getNonBoundSourceFile?(fileName: string): ts.SourceFile;
}

export type Project = ts.server.Project & { markAsDirty(): void };
export type ProgramFile = ts.SourceFile & {
  readonly scriptSnapshot?: ts.IScriptSnapshot;
  readonly parseDiagnostics: readonly ts.DiagnosticWithLocation[];
};
