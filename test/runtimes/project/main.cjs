const midrank = require("midrank");

import("./draws.js").then(async ({ draws }) => console.log(JSON.stringify(await draws(midrank))));
