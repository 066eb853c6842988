export type { CsvColumn } from "./columns";
export type { CsvOptions } from "./options";
export { readCsv } from "./read";
