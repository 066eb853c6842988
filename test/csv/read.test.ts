import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readCsv } from "../../src/csv/read";
import { MidrankError } from "../../src/error";
import { expectRefusal } from "../support/expect";

const CLEAN = `site,weight,income,group,smoker
north,61.5,1200,placebo,TRUE
"east, far",-72.25,35000.5,élevé,FALSE
south,,870,élevé,TRUE
west,90,1250000,placebo,FALSE
`;
const TABLE = {
  site: ["north", "east, far", "south", "west"],
  weight: Float64Array.of(61.5, -72.25, Number.NaN, 90),
  income: Float64Array.of(1200, 35000.5, 870, 1250000),
  group: ["placebo", "élevé", "élevé", "placebo"],
  smoker: [true, false, true, false],
};
const FIELDS = CLEAN.trim()
  .split("\n")
  .map((line) => line.split(/,(?! )/));
const joined = (delimiter, change = (field) => field) =>
  FIELDS.map((row) => row.map(change).join(delimiter)).join("\n");
const eachLine = (change) => CLEAN.trim().split("\n").map(change).join("\n");
const SEMICOLONS = joined(";", (field) => field.replace(".", ","));
const utf16 = (text) => Buffer.from(text, "utf16le");
const refuses = (content, message, options?) => expectRefusal(() => readCsv(content, options), "invalid-csv", message);

describe("a file gives the same table", () => {
  test.each([
    ["as a string", CLEAN],
    ["as an ArrayBuffer", new TextEncoder().encode(CLEAN).buffer],
    ["with a byte-order mark", Buffer.from(`\ufeff${CLEAN}`)],
    ["as a string with a byte-order mark", `\ufeff${CLEAN}`],
    ["in UTF-16", utf16(`\ufeff${CLEAN}`)],
    ["in big-endian UTF-16", utf16(`\ufeff${CLEAN}`).swap16()],
    ["in UTF-16 without a mark", utf16(CLEAN)],
    ["as Excel's Unicode text", utf16(`\ufeff${joined("\t")}`)],
    ["in Windows-1252", Buffer.from(CLEAN, "latin1")],
    ["with one accent decomposed", CLEAN.replace("é", "e\u0301")],
    ["with Windows line ends", CLEAN.replaceAll("\n", "\r\n")],
    ["with old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["with mixed line ends", CLEAN.replace("\n", "\r\n")],
    ["with semicolons", joined(";")],
    ["with tabs", joined("\t")],
    ["with bars", joined("|")],
    ["with a sep= line", `sep=:\n${joined(":")}`],
    ["with every field quoted", joined(",", (field) => `"${field.replaceAll('"', "")}"`)],
    ["with spaces around fields", joined(" , ")],
    ["with no-break spaces", CLEAN.replace("east, far", "east,\u00a0far").replace("north", "north\u00a0")],
    ["with decimal commas", SEMICOLONS],
    [
      "with thousands points",
      SEMICOLONS.replace("1200", "1.200").replace("35000", "35.000").replace("1250000", "1.250.000"),
    ],
    ["with thousands spaces", SEMICOLONS.replace("1200", "1\u00a0200").replace("35000", "35\u202f000")],
    ["with thousands commas", CLEAN.replace("1200", '"1,200"').replace("1250000", '"12,50,000"')],
    ["with thousands apostrophes", CLEAN.replace("35000", "35'000")],
    ["with exponents", CLEAN.replace("1200", "1.2E+03")],
    ["with a typographic minus and full-width digits", CLEAN.replace("-", "−").replace("870", "８７０")],
    ["with booleans in other cases", CLEAN.replace("TRUE", "true").replace("FALSE", "False")],
    ["under a title", `Trial 7, final\n\n${CLEAN}`],
    ["under a padded title", `Trial 7,,,,\n,,,,\n${CLEAN}`],
    ["under export details", `Exported,2024-01-02\nRows,4\nBy,A. N. Other,lab\n${CLEAN}`],
    ["under a row of group names", `,Measured,,Reported,\n${CLEAN}`],
    ["under comments", `# made by hand\n# twice, sadly\n${CLEAN}`],
    ["in a code fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["with empty rows", `\n${CLEAN.replace("south", "\n  \n,,,,\nsouth")}\n\n,,,,\n`],
    ["with a delimiter ending each line", eachLine((line) => `${line},`)],
    ["with a delimiter ending each row of data", eachLine((line, i) => (i ? `${line},` : line))],
    ["with dashes for units", CLEAN.replace("north", ",-,-,,\nnorth")],
    ["with a line drawn below", `${CLEAN}-----,-----\n`],
    ["as a Markdown table", joined(" | ").replace(/^|$/gm, "|").replace("\n", "\n|---|--:|--:|---|---|\n")],
    ["with its header repeated", CLEAN.replace("south", `${FIELDS[0].join()}\nsouth`)],
    ["from R's write.csv", eachLine((line, i) => `"${i || ""}",${line}`)],
    ["from R's write.table", eachLine((line, i) => (i ? `"${i}",${line}` : line))],
    ...["NA", "N/A", "n/a", "#N/A", "NaN", "null", ".", "-", "?", "n.a."].map((mark) => [
      `with ${mark} for a gap`,
      CLEAN.replace(",,", `,${mark},`),
    ]),
  ])("%s", (_, content) => {
    expect(readCsv(content)).toEqual(TABLE);
  });
});

describe("a doubtful file is refused, and the option that the message names settles it", () => {
  const TOTAL = "Total,79.25,1287070.5,,\n";
  test.each([
    [
      "a stray word",
      CLEAN.replace(",,", ",lost,"),
      /"weight" holds "lost" on line 4.*"missingValues"/,
      { missingValues: "lost" },
    ],
    ["a spreadsheet error", CLEAN.replace(",,", ",#DIV/0!,"), /"#DIV\/0!" on line 4/, { missingValues: ["#DIV/0!"] }],
    ["a row of totals", CLEAN + TOTAL, /Line 6 .* labelled "Total".*"totals"/, { totals: "drop" }],
    ["totals on top", CLEAN.replace("north", `${TOTAL}north`), /Line 2 .* totals/, { totals: "drop" }],
    ["totals that do not add up", `${CLEAN}TOTAL:,1,2,,\n`, /Line 6 .* totals/, { totals: "drop" }],
    ["totals without a label", CLEAN + TOTAL.slice(5), /Line 6 .* sums of those above/, { totals: "drop" }],
    ["totals in another language", CLEAN + TOTAL.replace("Total", "Yhteensä"), /Line 6/, { totals: "drop" }],
    ["subtotals", CLEAN.replace("south", "Upper Total,-10.75,36200.5,,\nsouth") + TOTAL, /Line 4/, { totals: "drop" }],
    ["a row of means", `${CLEAN}Average,26.4,321767.6,,\n`, /labelled "Average"/, { totals: "drop" }],
    ["a row of units", CLEAN.replace("north", ",kg,EUR,,\nnorth"), /"kg" on line 2.*"skipLines"/, { skipLines: [2] }],
    ["a footnote", `${CLEAN}Source: a "survey\n`, /Line 6 has 1 field.*"skipLines"/, { skipLines: [6] }],
    ["two rows of names", `a,b,c,d,e\n${CLEAN}`, /on line 2/, { skip: 1 }],
    ["an open quote", `${CLEAN}"north,1,2,a,TRUE\n`, /quoted field on line 6/, { skipLines: [6] }],
    ["spaces as delimiters", joined("  ", (field) => field || "NA").replace(", ", " "), /"delimiter"/, undefined],
  ])("%s", (_, content, message, options) => {
    refuses(content, message);
    if (options) expect(readCsv(content, options)).toEqual(TABLE);
  });

  test("a number that reads two ways", () => {
    for (const content of ["a;b\n1.234;1\n2.500;2\n", 'a,b\n"1,234",1\n"2,500",2\n'])
      refuses(content, /may mean .*"decimal"/);
    expect(readCsv("a;b\n1.234;1\n", { decimal: "," }).a).toEqual(Float64Array.of(1234));
    expect(readCsv("a;b\n1.234;1\n", { decimal: "." }).a).toEqual(Float64Array.of(1.234));
    expect(readCsv("a;b\n1.234;1,5\n").a).toEqual(Float64Array.of(1234));
    expect(readCsv("a,b\n1.234,1\n").a).toEqual(Float64Array.of(1.234));
    refuses('a,b\n1.234,"1,2"\n', /may mean/);
    refuses("a;b\n1.5;1\n2,5;2\n", /"2,5" on line 3 with a decimal comma, but "1.5" on line 2/);
    refuses("a;b\n1.5;1\n", /decimal mark ","/, { decimal: "," });
  });

  test("a code page that is not Western, or a stray byte in UTF-8", () => {
    const cyrillic = Buffer.from("a,b\n1,\xe4\xee\xec\n", "latin1");
    refuses(cyrillic, /Line 2 .*"encoding"/);
    expect(readCsv(cyrillic, { encoding: "windows-1251" }).b).toEqual(["дом"]);
    refuses(Buffer.concat([Buffer.from("a,b\n1,é\n2,"), Buffer.of(0xe9)]), /Line 3/);
    refuses(Buffer.from(CLEAN, "latin1").toString(), /Line 3 .* bytes/);
    expect(readCsv(Buffer.from("a,b\n1,\x80 \x9c\n", "latin1")).b).toEqual(["€ œ"]);
  });

  test("a file without a header, or with numbers for names", () => {
    refuses("a,1,2\nb,3,4\n", /Line 1 should name the columns.*"header"/);
    expect(Object.keys(readCsv("a,1,2\nb,3,4\n", { header: false }))).toEqual(["column1", "column2", "column3"]);
    expect(readCsv("land,2019\nb,3\n", { header: true })["2019"]).toEqual(Float64Array.of(3));
  });

  test.each(["Placebo", "placebo.", "ｐｌａｃｅｂｏ"])("a level also spelled %s", (spelling) => {
    const content = CLEAN.replace("placebo", spelling);
    refuses(content, /on line 2 but "placebo" on line 5.*"textColumns"/);
    expect(readCsv(content, { textColumns: "group" }).group[0]).toBe(spelling);
  });
});

test.each([
  ["(58.1)", "2"],
  ["58.1-", "2"],
  ["about 5", "2"],
  ["12%", "15%"],
  ["$5", "$7.50"],
  ["61.5 kg", "70 kg"],
  ["<0.5", "<0.5", "<0.5", "0.7"],
  ["ND", "ND", "ND", "0.7"],
])("numbers such as %s never become a factor", (...cells) => {
  const content = `id,x\n${cells.map((cell, i) => `${i},${cell}`).join("\n")}`;
  refuses(content, /"x" holds .* on line 2/);
  expect(readCsv(content, { textColumns: "x" }).x).toEqual(cells);
  expect(readCsv(content, { columns: "id" })).toEqual({ id: Float64Array.from(cells.keys()) });
});

test.each([
  ["", /empty/],
  ["a,b\n", /no rows/],
  ["data.csv", /not its name/],
  ["a,b\n1,2\n3\n4,5\n", /Line 3 has 1 field, but line 1 has 2/],
  ['a,b\n"x\ny",2\n3,4,5\n6,7\n', /Line 4 has 3 fields/],
  ["x,y\n1,2,5\n2,3,5\n", /Line 2 has 3 fields/],
  ["x,y\n1,5,2,5\n2,5,3,5\n", /too few fields/],
  ["y\n1,500\n2,500\n", /"decimal"/],
  ["a,b,\n1,2,\n1,200,3,\n", /Line 3/],
  ["a,a\n1,2\n", /both named "a"/],
  ["a,b\nTRUE,1\nFALSE,1\nmaybe,1\n", /"maybe" on line 4/],
  [Buffer.from("PK\x03\x04", "latin1"), /spreadsheet/],
])("%j is refused by its cause", (content, message) => refuses(content, message));

test("words that only resemble numbers, totals or gaps stay as they are", () => {
  const content =
    "kind,band,day,sign,ion,y\ntotal,18-24,2024-01-02,-,Na,5\npartial,25-34,2024-01-03,+,K,3\ntotal,1st,2024-01-04,-,Na,4\n";
  expect(readCsv(content)).toMatchObject({
    kind: ["total", "partial", "total"],
    band: ["18-24", "25-34", "1st"],
    day: ["2024-01-02", "2024-01-03", "2024-01-04"],
    sign: ["-", "+", "-"],
    ion: ["Na", "K", "Na"],
  });
  expect(readCsv("size\n<=20\n20-50\n<=20\n>50\n").size).toEqual(["<=20", "20-50", "<=20", ">50"]);
  expect(readCsv("land,y\nNA,1\nZA,2\n", { defaultMissing: false }).land).toEqual(["NA", "ZA"]);
  expect(readCsv("a,y\nTotal,1\nb,2\n", { totals: "keep" }).a).toEqual(["Total", "b"]);
});

test("long identifiers keep every digit, and odd names stay text", () => {
  const table = readCsv("__proto__,a.b[0],<img src=x>\n9007199254740993,1,x\n9007199254740992,2,y\n");
  expect(Object.keys(table)).toEqual(["__proto__", "a.b[0]", "<img src=x>"]);
  expect(Object.values(table)[0]).toEqual([9007199254740993n, 9007199254740992n]);
});

test("in a single column, commas are decimal marks", () => {
  expect(readCsv("y\n1,5\nNA\n2\n")).toEqual({ y: Float64Array.of(1.5, Number.NaN, 2) });
});

test("runs of spaces are one delimiter on request", () => {
  expect(readCsv(' a   b\n 1  "x  y"\n', { delimiter: " " })).toEqual({ a: Float64Array.of(1), b: ["x  y"] });
});

test("whatever is left out or inferred is noted", () => {
  const notes = [];
  readCsv(Buffer.from("Title\n,a,b\n1,é,2\n2,b,3\n", "latin1"), { onNote: (note) => notes.push(note) });
  expect(notes.join("\n")).toMatch(/Windows-1252.*\n.*title.*\n.*row names/);
});

test("any text gives columns of one length, or a MidrankError", () => {
  const piece = fc.constantFrom(
    ",",
    ",",
    ";",
    "\t",
    "\n",
    "\n",
    '"',
    " ",
    "1",
    "2.5",
    "3,5",
    "a",
    "NA",
    "Total",
    "sep=",
    "\r",
    "TRUE",
    "é",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30, size: "max" }), (pieces) => {
      try {
        expect(new Set(Object.values(readCsv(pieces.join(""))).map((column) => column.length)).size).toBeLessThan(2);
      } catch (error) {
        expect(error).toBeInstanceOf(MidrankError);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});
