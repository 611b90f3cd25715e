export type ConstraintKind = "unique" | "foreignKey" | "notNull" | "check";
