import type { Kysely } from "kysely";
import { loadKysely, missing, started } from "../peers.js";

export async function open(url: string): Promise<Kysely<any>> {
  const { Kysely, PostgresDialect } = await loadKysely();
  const { default: pg } = await import("pg").catch(missing("pg", "PostgreSQL"));
  const malformed = new Error(
    "The PostgreSQL URL is malformed. In its password, percent-encode characters such as / ? # and @.",
  );
  // After an unescaped / ? or #, the parts of a password would be taken for a host or a database, and be named in errors.
  if (/^[^/]*\/\/[^/?#]*:[^/?#@]*[/?#][^=]*@/.test(url)) throw malformed;

  const pool = new pg.Pool({ connectionString: url, allowExitOnIdle: true });
  // The pool drops an idle connection that fails. With no listener, it would end the process as well.
  pool.on("error", () => {});
  const kysely = new Kysely<any>({ dialect: new PostgresDialect({ pool }) });
  try {
    return await started(kysely);
  } catch (error) {
    await kysely.destroy().catch(() => {});
    const { code, message } = error as Error & { code?: string };
    if (code === "ERR_INVALID_URL" || error instanceof URIError) throw malformed;
    // It has no `cause`, since a driver's error may carry the URL.
    throw Object.assign(new Error(`Cannot connect to PostgreSQL: ${withoutPasswords(message || String(code), url)}`), {
      code,
    });
  }
}

function withoutPasswords(message: string, url: string): string {
  const written = [/^[^/]*\/\/[^:/]*:(.+)@/.exec(url)?.[1], /[?&]password=([^&]+)/.exec(url)?.[1]];
  const forms = written.flatMap((password) =>
    password ? [password, new URLSearchParams(`p=${password}`).get("p")!] : [],
  );
  return forms.reduce((text, password) => (password ? text.replaceAll(password, "***") : text), message);
}
