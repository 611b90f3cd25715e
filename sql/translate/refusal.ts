export { Refusal } from "../values/refusal.js";
