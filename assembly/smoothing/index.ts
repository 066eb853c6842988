export { interpolateAt, poolRows, smoothAt } from "./local";
