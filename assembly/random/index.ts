export { randomInteger, randomUniform, seedRandom } from "./generator";
export { randomNormal } from "./normal";
export { fillCounts, fillIntegers, fillResample, fillSubset } from "./sampling";
export {
  fillExponential,
  fillGamma,
  fillNormal,
  fillPoisson,
  fillUniform,
  randomExponential,
  randomGamma,
  randomPoisson,
} from "./variates";
