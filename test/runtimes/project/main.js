import * as midrank from "midrank";
import { draws } from "./draws.js";

console.log(JSON.stringify(await draws(midrank)));
