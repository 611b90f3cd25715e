/** In words that follow "TypeScript's compiler". */
export function howItEnded(code: number | null, signal: string | null): string {
  return signal ? `was ended by ${signal}` : `exited with code ${code}`;
}

export function isBrokenPipe(error: unknown): boolean {
  return error instanceof Error && /EPIPE|ECONNRE|ENOENT|closed|disposed|destroyed/i.test(error.message);
}
