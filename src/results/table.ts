import { renderTable, type SummaryTable } from "./printing/summary";
import { buildWithBody, type Fields, type Setup } from "./result";
import type { Table } from "./types";

export interface TableSetup<Built> extends Setup<Built>, Pick<SummaryTable, "columns" | "stars"> {}

/** A result with `rows`. Its summary shows them (the ends of a long table), and then the area's details. */
export const buildTable = <Built extends Table>(fields: Fields<Built>, setup: TableSetup<Built>): Built =>
  buildWithBody(fields, setup, ({ rows }) => renderTable({ rows, columns: setup.columns, stars: setup.stars }));
