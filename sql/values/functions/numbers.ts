import { native } from "../../statement/sql.js";
import { asFloat } from "../arithmetic.js";
import { literal } from "../parameters.js";
import { refuse } from "../refusal.js";
import { scalar } from "../values.js";
import { TO_STRING, type Method } from "./method.js";
import { position } from "./strings.js";

const isDigitCount = (count: unknown): boolean => count === undefined || (Number(count) >= 0 && Number(count) <= 100);

export const NUMBER_METHODS: Readonly<Record<string, Method>> = {
  toString: TO_STRING,
  toFixed: {
    takes: [0, 1],
    translate(receiver, digits = literal(0)) {
      if (digits.kind === "scalar" && digits.outside?.ask(isDigitCount) === false)
        refuse("'toFixed' takes from 0 to 100 digits.");
      const text = native("toFixed", asFloat(receiver), position(digits));
      return scalar("string", text);
    },
  },
};
