// From bytes to clean text: one encoding, one kind of line end, accents composed.
import { describeValue, quote } from "../data/messages";
import { MidrankError } from "../error";
import { type CsvSettings, csvError } from "./options";

const MAX_BYTES = 268_435_456;

/** Files that are taken for CSV but are not, by their first bytes. */
const FOREIGN: readonly [signature: string, advice: string][] = [
  ["PK\x03\x04", "a spreadsheet or a zip archive. Save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an old Excel workbook. Save the sheet as CSV"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
  ["%PDF-", "a PDF document. Export its table as CSV"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
];

/** Windows-1252 from 0x80 to 0x9f. Some versions of Node decode these bytes as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const lineAt = (text: string, index: number): number => text.slice(0, index).split(/\r\n?|\n/).length;

/** The text of a file, with "\n" for every line end. */
export function decodeCsv(input: unknown, settings: CsvSettings): string {
  const content = typeof input === "string" ? input : toBytes(input);
  if (content.length > MAX_BYTES) {
    throw new MidrankError(
      "limit-exceeded",
      `The file is larger than ${MAX_BYTES} bytes, which is the limit for CSV. Use an Arrow table.`,
    );
  }
  const text = typeof content === "string" ? checkDecoded(content) : decodeBytes(content, settings);
  // Old editors end a file with Ctrl-Z, and fixed-width exports pad with NUL.
  const plain = text.replace(/\r\n?/g, "\n").replaceAll("\0", "").replaceAll("\x1a", "");
  return !/[\x80-\uffff]/.test(plain)
    ? plain
    : plain
        .replace(/[\ufeff\u200b]/g, "")
        .replace(/[\u00a0\u2009\u202f]/g, " ")
        .normalize("NFC");
}

function toBytes(input: unknown): Uint8Array {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (Object.prototype.toString.call(input) === "[object ArrayBuffer]") return new Uint8Array(input as ArrayBuffer);
  throw new MidrankError(
    "invalid-argument",
    `readCsv takes a file's content as bytes or a string, not ${describeValue(input)}. For a File or a Response, pass await file.arrayBuffer().`,
  );
}

/** A wrong decoding turns all accented letters into one mark, which would merge the levels of a factor. */
function checkDecoded(text: string): string {
  const at = text.indexOf("\ufffd");
  if (at < 0) return text;
  throw csvError(
    `Line ${lineAt(text, at)} holds "\ufffd", so the text was decoded with the wrong encoding. Pass the file's bytes instead of a string.`,
  );
}

function decodeBytes(bytes: Uint8Array, { encoding, onNote }: CsvSettings): string {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const foreign = FOREIGN.find(([signature]) => start.startsWith(signature));
  if (foreign) throw csvError(`The file is ${foreign[1]}.`);
  const declared = markedEncoding(start) ?? encoding ?? unmarkedUtf16(bytes);
  const text = decodeAs(declared ?? "utf-8", bytes);
  if (text !== undefined) return text;
  const lenient = new TextDecoder(declared).decode(bytes);
  const line = lineAt(lenient, lenient.indexOf("\ufffd"));
  if (declared)
    throw csvError(`Line ${line} is not valid ${declared}. Check option "encoding", or save the file again as UTF-8.`);
  // Western text has its accented letters one or two at a time, and they seldom form UTF-8 by chance.
  if (!/[\x80-\ufffc]|\ufffd{3}/.test(lenient)) {
    onNote?.(
      `Line ${line} is not UTF-8, so the file was read as Windows-1252. If its letters look wrong, set option "encoding".`,
    );
    return decodeAs("windows-1252", bytes) ?? lenient;
  }
  throw csvError(
    `Line ${line} is not UTF-8, and the file does not look like Windows-1252 either. Name its code page in option "encoding" (such as "windows-1251" or "gbk"), or save it as UTF-8.`,
  );
}

function markedEncoding(start: string): string | undefined {
  if (start.startsWith("\xef\xbb\xbf")) return "utf-8";
  if (start.startsWith("\xff\xfe")) return "utf-16le";
  return start.startsWith("\xfe\xff") ? "utf-16be" : undefined;
}

/** In UTF-16, digits and separators have a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 1000);
  const zeros = [0, 0];
  for (const [i, byte] of head.entries()) if (byte === 0) zeros[i % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) <= head.length / 5) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  const decoder = decoderFor(encoding);
  try {
    const text = decoder.decode(bytes);
    if (decoder.encoding !== "windows-1252") return text;
    return text.replace(/[\x80-\x9f]/g, (letter) => WINDOWS_1252[letter.charCodeAt(0) - 0x80]);
  } catch {
    return undefined;
  }
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch (cause) {
    const message = `Option "encoding" is ${quote(encoding)}, which this runtime does not know. Try "utf-8", "utf-16le" or "windows-1252".`;
    throw new MidrankError("invalid-option", message, { cause });
  }
}
