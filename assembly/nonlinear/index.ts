export { programBytes, runProgram } from "./program";
