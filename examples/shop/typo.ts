import { linq } from "linqua";
import { orders } from "./data.js";

// The typo is deliberate: tsc passes this file, and `linqua check` does not.
export const costly = linq`
  from o in ${orders}
  where o.frieght > 100
  select o.customerId
`;
