// The reference, as Markdown: an index, and a page for each function and type.
import type { Declaration, Member } from "./read";

/** Types have a folder of their own, since some file systems do not tell rankScale from RankScale. */
const pathOf = ({ kind, name }: Declaration): string => `${kind === "type" ? "types" : "functions"}/${name}.md`;

const cell = (text: string): string => text.replace(/\s+/g, " ").replaceAll("|", "\\|");
const table = (header: string[], rows: string[][]): string =>
  [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.map(cell).join(" | ")} |`).join("\n");

const firstSentence = (comment: string): string => comment.split(/(?<=\.)\s+(?=[A-Z`])|\n\n/)[0];

/** Its own members, then those that it inherits. */
function allMembers(declaration: Declaration, byName: ReadonlyMap<string, Declaration>): Member[] {
  const heritage = /^interface \w+(?:<.*?>)? extends (.*) \{/.exec(declaration.signature)?.[1] ?? "";
  // What Omit and Pick leave is not followed: the page links to their argument.
  const parents = heritage
    .replace(/<.*?>+/g, "")
    .split(", ")
    .flatMap((name) => byName.get(name) ?? []);
  const members = [...declaration.members, ...parents.flatMap((parent) => allMembers(parent, byName))];
  const key = ({ name }: Member): string => name.replace("?", "");
  return members.filter(
    (member, i) => i < declaration.members.length || members.findIndex((other) => key(other) === key(member)) === i,
  );
}

function page(declaration: Declaration, byName: ReadonlyMap<string, Declaration>): string {
  const { name, entry, signature, comment } = declaration;
  const members = allMembers(declaration, byName);
  const words = new Set(`${signature} ${members.map(({ type }) => type).join(" ")}`.match(/\b[A-Z]\w+/g));
  const links = [...words].flatMap((word) => (word === name ? [] : (byName.get(word) ?? [])));
  const [description, ...examples] = comment.split(/^@example\s*/m);
  const rows = members.map((member) => [`\`${member.name}\``, `\`${member.type}\``, member.comment]);
  const parts = [
    `# ${name}`,
    entry ? `Exported by \`${entry}\`. [All names](../index.md)` : "Not exported. [All names](../index.md)",
    `\`\`\`ts\n${signature}\n\`\`\``,
    description.trim(),
    rows.length > 0 && table(["member", "type", "meaning"], rows),
    ...examples.map((example) => `## Example\n\n${example.trim()}`),
    links.length > 0 && `See ${links.map((link) => `[${link.name}](../${pathOf(link)})`).join(", ")}.`,
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

function index(api: readonly Declaration[]): string {
  const link = (declaration: Declaration): string => `[${declaration.name}](${pathOf(declaration)})`;
  const entries = [...new Set(api.flatMap(({ entry }) => entry ?? []))].sort();
  const sections = entries.flatMap((entry) => {
    const own = api.filter((declaration) => declaration.entry === entry);
    const rows = own.filter(({ kind }) => kind !== "type").map((value) => [link(value), firstSentence(value.comment)]);
    const types = own.filter(({ kind }) => kind === "type").map(link);
    return [`## ${entry}`, table(["name", "what it is"], rows), `Types: ${types.join(", ")}.`];
  });
  return `${["# Reference", ...sections].join("\n\n")}\n`;
}

/** The text of each file, by its path. */
export function referencePages(api: readonly Declaration[]): Map<string, string> {
  const byName = new Map(api.map((declaration) => [declaration.name, declaration]));
  return new Map([["index.md", index(api)], ...api.map((item) => [pathOf(item), page(item, byName)] as const)]);
}

/** What the reference would lack. */
export const gapsIn = (api: readonly Declaration[]): string[] =>
  api.flatMap(({ name, entry, kind, comment, members }) => [
    ...(entry && !comment ? [`${name} has no TSDoc`] : []),
    ...(entry && kind !== "type" && !/^@example\s+```/m.test(comment) ? [`${name} has no example`] : []),
    ...members.filter((member) => !member.comment).map((member) => `${name}.${member.name} has no TSDoc`),
  ]);
