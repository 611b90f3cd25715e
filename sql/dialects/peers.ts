// The drivers are optional peers, so each is loaded only when it is needed.

export function missing(name: string, purpose: string): (error: Error & { code?: string }) => never {
  return (error) => {
    const isAbsent = error.code?.endsWith("MODULE_NOT_FOUND") && error.message.includes(`'${name}'`);
    if (!isAbsent) throw error;
    throw new Error(`${purpose} needs the package '${name}', which is not installed. Run: npm install ${name}`);
  };
}

export function loadKysely(): Promise<typeof import("kysely")> {
  return import("kysely").catch(missing("kysely", "Querying a database"));
}
